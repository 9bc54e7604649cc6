#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "circuit/import/import.hpp"

// What the two importers share. Each may throw text::InputError.
namespace reedbar::circuit {

struct Point {
  long long x, y;
  bool operator<(const Point& other) const { return x != other.x ? x < other.x : y < other.y; }
};

/// A drawing's wires and pins, and the nets that they make. Whatever ends on a wire is joined to it.
class Sheet {
 public:
  static constexpr std::size_t max_points = 10000;

  void add_wire(Point from, Point to);
  void add_pin(Point at);

  /// Places with the same name are one net. "0" is ground.
  void add_name(Point at, std::string_view name);

  bool has_point(Point at) const { return points_.contains(at); }

  /// Once all is added.
  void join_nets();
  int pins_on_net(Point at);

  /// The net's own name, else `suggestion`, else a number.
  std::string net(Point at, std::string_view suggestion = "");

  /// A name that no net has.
  std::string spare_net(std::string_view suggestion);

 private:
  int index_of(Point at);
  int root_of(int index);

  std::map<Point, int> points_;
  std::vector<int> parents_, pins_;
  std::vector<std::pair<Point, Point>> wires_;
  std::vector<std::pair<int, std::string>> labels_;
  std::map<int, std::string> names_;
  std::set<std::string> taken_{"0", "gnd"};
  int numbered_ = 0;
};

/// Netlist lines, which come out sorted by kind and number, in columns.
class Listing {
 public:
  /// A name that starts with `prefix` and is not yet taken.
  std::string part_name(std::string_view prefix, std::string_view wanted);

  void add(std::vector<std::string> words) { rows_.push_back(std::move(words)); }
  std::string text() const;

 private:
  std::set<std::string> names_;
  std::vector<std::vector<std::string>> rows_;
};

/// Only letters, digits and underscores, so that it is one word in either dialect.
std::string plain_name(std::string_view name);
std::string quoted_name(std::string_view name);

/// Six figures and a prefix, as our own language reads them: "4.7k".
std::string short_value(double value);

/// A coordinate. Throws text::InputError.
long long coordinate_of(std::string_view word);

std::string import_livespice(const std::string& xml);
std::string import_ltspice(std::string_view drawing, const IncludeReader& read, const PortNames& ports);

}  // namespace reedbar::circuit
