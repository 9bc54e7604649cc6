#include "window/typing.hpp"

#include <cstddef>

#include "text/input_error.hpp"
#include "window/readings.hpp"

namespace reedbar::lv2::window {
namespace {

constexpr std::size_t most_letters = 10;

}  // namespace

void Typing::begin(const Control& knob) {
  cancel();
  knob_ = &knob;
  show_change();
}

void Typing::add(char letter) {
  if (knob_ == nullptr || letter < ' ' || letter > '~' || text_.size() == most_letters) return;
  text_ += letter;
  show_change();
}

void Typing::erase() {
  if (text_.empty()) return;
  text_.pop_back();
  show_change();
}

void Typing::enter() {
  try {
    if (!text_.empty()) panel_.set(*knob_, typed_value(knob_->row, text_));
    cancel();
  } catch (const text::InputError& error) {
    show_change();
    problem_ = error.what();
  }
}

void Typing::cancel() {
  if (knob_ == nullptr) return;
  show_change();
  knob_ = nullptr;
  text_.clear();
}

void Typing::show_change() {
  problem_.clear();
  panel_.damage(knob_->area);
  panel_.damage(panel_.layout().status);
}

}  // namespace reedbar::lv2::window
