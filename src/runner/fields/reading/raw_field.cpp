#include "fields/reading/raw_field.hpp"

#include <algorithm>
#include <cmath>

namespace {

constexpr double kSameTime = 1e-5;  // times are printed with six digits

size_t wanted_snapshot(const Dimension &stack, const Reading &reading) {
  const Values &times = stack.coordinate;
  const std::optional<double> time = reading.request.time;
  if (stack.size == 0) reading.refuse("it holds no snapshot");
  if (times.empty()) {
    if (time)
      reading.refuse("its snapshots have no times; leave out initial_time to take the last");
    reading.notes.push_back("taken as a stack of " + std::to_string(stack.size) +
                            " snapshots, and the last is used");
    return stack.size - 1;
  }
  if (!std::all_of(times.begin(), times.end(), [](double t) { return std::isfinite(t); })) {
    reading.refuse("some of its times are missing; mend them");
  }
  const double target = time.value_or(*std::max_element(times.begin(), times.end()));
  const auto nearest = std::min_element(times.begin(), times.end(), [&](double a, double b) {
    return std::abs(a - target) < std::abs(b - target);
  });
  if (std::abs(*nearest - target) > kSameTime * target + 1e-300 && time) {
    reading.refuse("it has no snapshot at t = " + to_text(target) +
                   "; the nearest is at initial_time = " + to_text(*nearest));
  }
  reading.notes.push_back("the snapshot at t = " + to_text(*nearest, 6) + " is used");
  return nearest - times.begin();
}

}  // namespace

std::optional<std::pair<size_t, size_t>> take_time(Dimensions &dimensions, const Reading &reading) {
  auto stack = std::find_if(dimensions.begin(), dimensions.end(),
                            [](const Dimension &d) { return axis_name(d.name) == "time"; });
  if (stack == dimensions.end() && !dimensions.empty() && axis_name(dimensions[0].name).empty() &&
      shape_of({dimensions.begin() + 1, dimensions.end()}) == shape_of(reading.mesh.dimensions)) {
    stack = dimensions.begin();
  }
  if (stack == dimensions.end()) {
    if (reading.request.time)
      reading.refuse("it holds no stack of snapshots; leave out initial_time");
    return std::nullopt;
  }
  const std::pair<size_t, size_t> place{stack - dimensions.begin(),
                                        wanted_snapshot(*stack, reading)};
  dimensions.erase(stack);
  return place;
}

void take_snapshot_of(RawField &field, const Reading &reading) {
  Dimensions rest = field.dimensions;
  if (const auto place = take_time(rest, reading)) select(field, place->first, {place->second});
  field.dimensions = rest;
}

RawField transposed(const RawField &field, const Shape &order) {
  const Shape shape = shape_of(field.dimensions);
  RawField result{{}, Values(field.values.size()), field.mirrored, field.label};
  Shape strides;
  for (const size_t axis : order) {
    result.dimensions.push_back(field.dimensions[axis]);
    strides.push_back(product({shape.begin() + static_cast<long>(axis) + 1, shape.end()}));
  }
  for (size_t i = 0; i < result.values.size(); ++i) {
    size_t from = 0;
    for (size_t axis = order.size(), rest = i; axis-- > 0; rest /= shape[order[axis]]) {
      from += rest % shape[order[axis]] * strides[axis];
    }
    result.values[i] = field.values[from];
  }
  return result;
}

void select(RawField &field, size_t axis, const Shape &items) {
  const Shape shape = shape_of(field.dimensions);
  const size_t inner = product({shape.begin() + static_cast<long>(axis) + 1, shape.end()});
  Values values;
  for (size_t outer = 0; outer < field.values.size(); outer += inner * shape[axis]) {
    for (const size_t item : items) {
      const double *first = field.values.data() + outer + item * inner;
      values.insert(values.end(), first, first + inner);
    }
  }
  Dimension &dimension = field.dimensions[axis];
  Values coordinate;
  if (!dimension.coordinate.empty()) {
    for (const size_t item : items) coordinate.push_back(dimension.coordinate[item]);
  }
  dimension = {dimension.name, items.size(), coordinate};
  field.values = std::move(values);
}
