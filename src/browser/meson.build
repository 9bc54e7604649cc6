# Each module stands alone: it imports a few WASI calls, and emscripten writes no JavaScript for it.
wasm_link_args = ['--no-entry', '-sSTANDALONE_WASM', '-sALLOW_MEMORY_GROWTH', '-sMAXIMUM_MEMORY=1gb', '-sSTACK_SIZE=2mb']
