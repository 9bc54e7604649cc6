web_sources = []
web_dependencies = []
