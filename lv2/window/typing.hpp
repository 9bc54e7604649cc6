#pragma once

#include <string>

#include "window/panel.hpp"

namespace reedbar::lv2::window {

/// A value being typed in place of a knob's reading.
class Typing {
 public:
  explicit Typing(Panel& panel) : panel_(panel) {}

  void begin(const Control& knob);
  void add(char letter);
  void erase();

  /// Sets the knob and ends. If it cannot take that value, the text stays, with the cause.
  void enter();
  void cancel();

  /// Null while nothing is being typed.
  const Control* knob() const { return knob_; }
  const std::string& text() const { return text_; }
  const std::string& problem() const { return problem_; }

 private:
  void show_change();

  Panel& panel_;
  const Control* knob_ = nullptr;
  std::string text_, problem_;
};

}  // namespace reedbar::lv2::window
