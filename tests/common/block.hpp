// A thin C++ view of a block of cells and its layout. Failures throw.
#pragma once

#include "common/handle.hpp"

class Block {
 public:
  Block(const Solver &solver, int64_t cells, int64_t node_stride, int64_t cell_stride)
      : cells_(cells), node_stride_(node_stride), cell_stride_(cell_stride) {
    wk_cells *made = nullptr;
    ok(wk_cells_create(solver.get(), cells, node_stride, cell_stride, &made));
    handle_.reset(made, wk_cells_destroy);
  }

  wk_cells *get() const { return handle_.get(); }

  int64_t integer(const char *name) const {
    int64_t value = 0;
    ok(wk_cells_get_int(get(), name, &value));
    return value;
  }
  // One with a value for each cell.
  Values array(const char *name) const {
    Values values(cells_);
    ok(wk_cells_get_array(get(), name, values.data(), cells_));
    return values;
  }
  void set(const char *name, const Values &values) const {
    ok(wk_cells_set_array(get(), name, values.data(), static_cast<int64_t>(values.size())));
  }
  void advance(Values &f, double span) const { ok(wk_cells_advance(get(), f.data(), span)); }
  std::string warnings(const Values &f) const {
    std::array<char, 4096> buffer{};
    ok(wk_cells_warnings(get(), f.data(), buffer.data(), buffer.size()));
    return buffer.data();
  }

  // The host's array, whose padding is NaN.
  Values pack(const std::vector<Values> &cells) const {
    Values array(integer("span"), NAN);
    for (int64_t cell = 0; cell < cells_; ++cell) {
      for (size_t i = 0; i < cells[cell].size(); ++i) array[place(cell, i)] = cells[cell][i];
    }
    return array;
  }
  Values cell(const Values &array, int64_t cell) const {
    Values values(integer("size"));
    for (size_t i = 0; i < values.size(); ++i) values[i] = array[place(cell, i)];
    return values;
  }
  // If no cell has a NaN of its own.
  bool keeps_padding(const Values &array) const {
    return std::count_if(array.begin(), array.end(), [](double x) { return std::isnan(x); }) ==
           integer("span") - cells_ * integer("size");
  }

 private:
  size_t place(int64_t cell, size_t node) const {
    return cell * cell_stride_ + node * node_stride_;
  }

  int64_t cells_, node_stride_, cell_stride_;
  std::shared_ptr<wk_cells> handle_;
};
