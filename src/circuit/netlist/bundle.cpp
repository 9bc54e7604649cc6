#include "circuit/netlist/bundle.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "circuit/netlist/dialect.hpp"
#include "circuit/netlist/include_line.hpp"
#include "circuit/netlist/line_map.hpp"
#include "circuit/netlist/netlist.hpp"
#include "circuit/spice/cards.hpp"
#include "text/decode.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

constexpr int max_include_depth = 8;
constexpr std::size_t max_included_files = 64;

/// Lines that follow one another in one file.
struct Passage {
  std::string file;  // Empty for the netlist itself.
  int line;
  bool is_spice;
  std::string defines;  // A subcircuit or model that is kept only if it is used, in lower case.
  std::string text;
  int line_count = 0;
};

struct Source {
  std::string name, section;
  bool is_spice;
  int depth;
  int subcircuit = 0;  // The one that it is included in, counted from the netlist's start. 0 for none.
  std::string within;  // That subcircuit's `defines`, so that the two are kept or left out together.
};

class Bundler {
 public:
  Bundler(std::string file, const IncludeReader& read) : file_(std::move(file)), read_(read) {}

  bool has_included() const { return has_included_; }

  void add(std::string_view text, Source source) {
    const bool is_included = source.depth > 0;
    const bool has_sections = text::lower_case(text).find(".endl") != std::string::npos;
    bool wanted = source.section.empty(), in_control_block = false;
    std::string defines = source.within;
    int number = 0;
    std::vector<int> open_subcircuits;
    for (const std::string_view line : text::split(text, '\n')) {
      ++number;
      const std::string head = first_word_of(line);
      const std::vector<std::string> words =
          head.starts_with('.') ? words_after_head(line) : std::vector<std::string>();
      const std::string name = words.empty() ? "" : text::lower_case(words[0]);
      in_control_block = head == ".control" || (in_control_block && head != ".endc");
      if (head == ".end" && !is_included) break;
      if (head == ".endl" || (head == ".lib" && has_sections && words.size() == 1 && name.find('.') == name.npos)) {
        wanted = source.section.empty() || (head == ".lib" && name == source.section);
        continue;
      }
      const bool is_comment = head.empty() || (head.starts_with('*') && !is_reedbar_comment(line));
      if (!wanted || head == ".end" || (is_included && is_comment)) continue;
      if (head == ".spice" || head == ".endspice") {
        source.is_spice = head == ".spice";
      } else if (is_include(head) && !in_control_block) {
        include(line, source, number, open_subcircuits.empty() ? source.subcircuit : open_subcircuits.back(),
                open_subcircuits.empty() ? source.within : defines);
      } else {
        const bool defines_anew = head == ".subckt" || head == ".model";
        const bool is_outermost = open_subcircuits.empty() && source.subcircuit == 0;
        if (is_included && is_outermost && !head.starts_with('+')) defines = defines_anew ? name : "";
        if (head == ".subckt") open_subcircuits.push_back(++subcircuits_);
        if (head == ".ends" && !open_subcircuits.empty()) open_subcircuits.pop_back();
        append({source.name, number, source.is_spice, defines}, line);
      }
    }
  }

  std::string joined(bool is_spice) {
    keep_what_is_used();
    std::string bundle;
    const Passage start{"", 1, is_spice};
    const Passage* last = &start;
    for (const Passage& passage : passages_) {
      if (!passage.defines.empty()) continue;
      const bool changes_dialect = passage.is_spice != last->is_spice;
      if (changes_dialect) bundle += passage.is_spice ? ".spice\n" : ".endspice\n";
      if (changes_dialect || passage.file != last->file || passage.line != last->line + last->line_count) {
        bundle.append(LineMap::mark).append(std::to_string(passage.line) + " " + passage.file + "\n");
      }
      bundle += passage.text;
      last = &passage;
    }
    return bundle + (last->is_spice && !is_spice ? ".endspice\n" : "");
  }

 private:
  void append(Passage place, std::string_view line) {
    const Passage* const last = passages_.empty() ? nullptr : &passages_.back();
    if (last == nullptr || last->file != place.file || last->line + last->line_count != place.line ||
        last->defines != place.defines || last->is_spice != place.is_spice) {
      passages_.push_back(std::move(place));
    }
    passages_.back().text.append(line).push_back('\n');
    ++passages_.back().line_count;
  }

  /// A file is read once for each subcircuit that asks for it, since what it holds is local to that.
  void include(std::string_view line, const Source& from, int number, int subcircuit, const std::string& within) {
    has_included_ = true;
    const text::Place place{from.name.empty() ? file_ : file_.substr(0, file_.rfind('/') + 1) + from.name, number, 1};
    const IncludeLine wanted = read_include_line(line);
    if (wanted.path.empty()) throw text::InputError(place, "this line lacks the name of a file");
    for (const std::string& name : places_to_look(wanted.path, from.name)) {
      if (included_.contains({name, wanted.section, subcircuit})) return;
      const std::optional<std::string> bytes = read_(name);
      if (!bytes) continue;
      included_.emplace(name, wanted.section, subcircuit);
      bytes_ += bytes->size();
      if (from.depth == max_include_depth || included_.size() > max_included_files || bytes_ > max_included_bytes) {
        throw text::InputError(place, "too much is included; the limits are 64 files, 8 deep, and 4 MiB in all");
      }
      add(text::decode(*bytes, name),
          {name, wanted.section, !text::lower_case(name).ends_with(".ped"), from.depth + 1, subcircuit, within});
      return;
    }
    if (!is_simulator_library(wanted.path)) throw text::InputError(place, missing_include(wanted.path));
  }

  /// Clears `defines` of each passage whose name stands in one that is kept.
  void keep_what_is_used() {
    std::multimap<std::string, Passage*> unused;
    std::vector<Passage*> unread;
    for (Passage& passage : passages_) {
      if (passage.defines.empty()) {
        unread.push_back(&passage);
      } else {
        unused.emplace(passage.defines, &passage);
      }
    }
    while (!unread.empty()) {
      std::string words = text::lower_case(unread.back()->text);
      unread.pop_back();
      std::ranges::replace_if(
          words, [](char c) { return std::string_view("\t\n(),=:;\"").find(c) != std::string::npos; }, ' ');
      for (std::string_view word : text::split(words, ' ')) {
        if (word.starts_with('+')) word.remove_prefix(1);
        const auto [first, last] = unused.equal_range(std::string(word));
        for (auto entry = first; entry != last; ++entry) {
          entry->second->defines.clear();
          unread.push_back(entry->second);
        }
        unused.erase(first, last);
      }
    }
  }

  std::string file_;
  const IncludeReader& read_;
  std::vector<Passage> passages_;
  std::set<std::tuple<std::string, std::string, int>> included_;
  int subcircuits_ = 0;
  std::size_t bytes_ = 0;
  bool has_included_ = false;
};

}  // namespace

std::string bundle_netlist(std::string_view bytes, const std::string& file, const IncludeReader& read) {
  if (bytes.size() > max_netlist_bytes) return std::string(bytes);  // read_netlist() refuses it.
  const std::string text = text::decode(bytes, file);
  const bool is_spice = !is_own_language(text, file);
  Bundler bundler(file, read);
  bundler.add(text, {"", "", is_spice, 0});
  if (!bundler.has_included()) return std::string(bytes);
  std::string bundle = bundler.joined(is_spice);
  if (bundle.size() <= max_netlist_bytes) return bundle;
  throw text::InputError({file}, "with what it includes, the netlist is too long; the limit is " +
                                     std::to_string(max_netlist_bytes >> 10) + " KiB");
}

}  // namespace reedbar::circuit
