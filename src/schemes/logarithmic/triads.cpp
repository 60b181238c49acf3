#include "schemes/logarithmic/triads.hpp"

#include "support/error.hpp"

namespace wk {

void Table::add(const Triad &triad) {
  bool fits = filled_ < kPack;
  for (int l = 0; fits && axes_ == 1 && l < 3; ++l) {
    fits = triad.cell[l] == cells_[cells_.size() - 3 + l] + filled_;
  }
  if (!fits) {
    // Spare lanes get no weight, and harmless frequencies.
    numbers_.insert(numbers_.end(), pack_numbers(axes_), 0.0);
    std::fill_n(numbers_.end() - pack_numbers(axes_) + kPack * kR3, kPack, 0.5);
    omega_.insert(omega_.end(), kPack, triad.omega);
    for (const Index cell : triad.cell) {
      cells_.insert(cells_.end(), pack_cells(axes_) / 3, static_cast<std::int32_t>(cell));
    }
    filled_ = 0;
  }
  double *numbers = &numbers_[numbers_.size() - pack_numbers(axes_) + filled_];
  numbers[kPack * kR3] = triad.r3;
  numbers[kPack * kWeight] = triad.weight;
  omega_[omega_.size() - kPack + filled_] = triad.omega;
  for (int l = 0; l < 3; ++l) {
    numbers[kPack * (kHatX + l)] = triad.hat_x[l];
    if (axes_ == 1) continue;
    numbers[kPack * (kHatY + l)] = triad.hat_y[l];
    cells_[cells_.size() - kPack * (3 - l) + filled_] = static_cast<std::int32_t>(triad.cell[l]);
  }
  ++filled_;
  ++triads_;
}

void Table::shrink() {
  numbers_.shrink_to_fit();
  omega_.shrink_to_fit();
  cells_.shrink_to_fit();
}

Triads::Triads(const Canvas &canvas)
    : pitch(canvas.pitch()),
      weight_x(pitch, 1.0),
      weight_y(canvas.height(), 1.0),
      omega_x(weight_x),
      omega_y(weight_y) {}

std::int32_t Triads::add_shape(const Triad &triad, Index x, Index y) {
  RowShape &shape = shapes.emplace_back();
  shape.r3 = triad.r3;
  shape.weight = triad.weight / (weight_x[x] * weight_y[y]);
  shape.omega = triad.omega / (omega_x[x] * omega_y[y]);
  for (int l = 0; l < 3; ++l) {
    shape.hat_x[l] = triad.hat_x[l];
    shape.hat_y[l] = triad.hat_y[l];
    shape.offset[l] = static_cast<std::int32_t>(triad.cell[l] - (y * pitch + x));
  }
  return static_cast<std::int32_t>(shapes.size() - 1);
}

bool Triads::first_leads(int axis) const {
  bool leads = true;
  const auto check = [&](const Triad &triad) {
    const auto place = [&](int l) {
      return axis == 0 ? std::pair(triad.cell[l] % pitch, triad.hat_x[l])
                       : std::pair(triad.cell[l] / pitch, triad.hat_y[l]);
    };
    leads = leads && place(0) >= place(1) && place(0) >= place(2);
  };
  std::vector<bool> seen(shapes.size(), false);
  for (const Patch &patch : patches) {
    if (!seen[patch.shape]) visit_patch({patch.shape, patch.x, patch.y, 1, 1}, check);
    seen[patch.shape] = true;
  }
  for (auto table = tables.begin(); leads && table != tables.end(); ++table) table->for_each(check);
  return leads;
}

std::vector<Patch> Triads::whole_patches() const {
  std::vector<Patch> bounds(shapes.size(), Patch{});
  std::vector<Index> areas(shapes.size(), 0);
  for (const Patch &patch : patches) {
    Patch &all = bounds[patch.shape];
    if (all.rows == 0) all = patch;
    const auto right = std::max(all.x + all.width, patch.x + patch.width);
    const auto top = std::max(all.y + all.rows, patch.y + patch.rows);
    all.x = std::min(all.x, patch.x);
    all.y = std::min(all.y, patch.y);
    all.width = right - all.x;
    all.rows = top - all.y;
    areas[patch.shape] += Index{patch.width} * patch.rows;
  }
  const auto filled = [&](const Patch &patch) {
    return areas[patch.shape] == Index{bounds[patch.shape].width} * bounds[patch.shape].rows;
  };
  std::vector<Patch> whole;
  std::copy_if(bounds.begin(), bounds.end(), std::back_inserter(whole),
               [&](const Patch &all) { return all.rows > 0 && filled(all); });
  std::remove_copy_if(patches.begin(), patches.end(), std::back_inserter(whole), filled);
  whole.shrink_to_fit();
  return whole;
}

Index Triads::count() const {
  Index total = 0;
  for (const Patch &patch : patches) total += Index{patch.width} * patch.rows;
  for (const Table &table : tables) total += table.triads();
  return total;
}

Index Triads::bytes() const {
  Index total = bytes_of(shapes, patches, tables, weight_x, weight_y, omega_x, omega_y);
  for (const Table &table : tables) total += table.bytes();
  return total;
}

void set_powers(Triads::Factors &factors, const LogAxis &axis, double power) {
  for (Index cell = 0; cell < axis.cells(); ++cell) {
    factors[cell] = std::pow(axis.centre(cell) / axis.centre(axis.cells() / 2), power);
    if (factors[cell] > 1e-140 && factors[cell] < 1e140) continue;
    fail(WK_ERR_MODEL, "the weights grow as k^", rounded(power), ", and overflow across the grid; ",
         "bring k_min and k_max closer, or lower the medium's exponents");
  }
}

}  // namespace wk
