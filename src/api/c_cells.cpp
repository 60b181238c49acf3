// The C entry points for blocks of cells.
#include "api/boundary.hpp"
#include "cells/block.hpp"

using namespace wk;

struct wk_cells {
  CellBlock block;
  bool running = false;
};

namespace {

void check_resting(const wk_cells &handle) {
  if (!handle.running) return;
  fail(WK_ERR_ARGUMENT, "the block cannot be used while it runs; return nonzero from the progress ",
       "callback, and give each of the host's threads a block of its own");
}

// Guards body(block), which may start threads.
template <class Body>
wk_status with_block(wk_cells *block, const Body &body) {
  return guarded([&](const std::fenv_t &host) {
    check_resting(required(block, "block"));
    block->block.team().set_host_environment(host);
    const Busy busy(block->running);
    body(block->block);
  });
}

// A rank that holds no cells may have no array either.
template <class T>
T *host_array(const CellBlock &block, T *array, const char *name) {
  return block.layout().cells() > 0 ? &required(array, name) : array;
}

// Null for one that is in f's layout.
Field *find_array(CellBlock &block, const char *name, Index count, bool setting) {
  const std::string key = key_of(name);
  if (key == "source" || key == "damping") {
    if (count >= block.layout().span()) return nullptr;
    fail(WK_ERR_ARGUMENT, "count is ", count, ", but ", key, " has f's layout, which spans ",
         block.layout().span(), " values; pass an array shaped like f");
  }
  Roster &roster = block.roster();
  std::vector<std::pair<std::string_view, Field *>> arrays{{"active", &roster.active},
                                                           {"next_step", &roster.next_step}};
  for (size_t i = 0; i < roster.strengths.size(); ++i)
    arrays.emplace_back(block.model().couplings[i].option, &roster.strengths[i]);
  if (!setting)
    arrays.insert(
        arrays.end(),
        {{"status", &roster.status}, {"steps", &roster.steps}, {"energy", &roster.energy}});
  std::vector<std::string_view> names{"source", "damping"};
  for (const auto &[known, array] : arrays) {
    names.push_back(known);
    if (known != key) continue;
    check_count(count, block.layout().cells(), key + ", with one value a cell,");
    return array;
  }
  fail(WK_ERR_NAME, "this block has no array ", quote(name), setting ? " that can be set" : "",
       "; use one of ", join(names, ", "));
}

Solver::Term term_named(const char *name) {
  return key_of(name) == "source" ? Solver::kSource : Solver::kDamping;
}

}  // namespace

wk_status wk_cells_create(const wk_solver *solver, int64_t cells, int64_t node_stride,
                          int64_t cell_stride, wk_cells **block) {
  if (block != nullptr) *block = nullptr;
  return guarded([&] {
    const Solver &core = *required(solver, "solver").solver;
    required(block, "block");
    const Layout layout(cells, core.nodes().size(), node_stride, cell_stride);
    *block = new wk_cells{{core, solver->options, layout}};
  });
}

void wk_cells_destroy(wk_cells *block) {
  if (block == nullptr) return;
  guarded([&] {
    check_resting(*block);
    delete block;
  });
}

wk_status wk_cells_collision(wk_cells *block, const double *f, double *q, double *linewidth) {
  return with_block(block, [&](CellBlock &cells) {
    if (q != nullptr && q == linewidth)
      fail(WK_ERR_ARGUMENT, "q and linewidth are the same array; pass two, or NULL for linewidth");
    cells.collision(host_array(cells, f, "f"), host_array(cells, q, "q"), linewidth);
  });
}

wk_status wk_cells_advance(wk_cells *block, double *f, double span) {
  return with_block(block, [&](CellBlock &cells) {
    if (!(span >= 0) || std::isinf(span)) {
      fail(WK_ERR_VALUE, "the span is ", span,
           "; pass the time to advance by, finite and 0 or more");
    }
    cells.advance(host_array(cells, f, "f"), span);
  });
}

wk_status wk_cells_settle(wk_cells *block, double *f, double tolerance) {
  return with_block(block, [&](CellBlock &cells) {
    check_settling_tolerance(tolerance);
    cells.settle(host_array(cells, f, "f"), tolerance);
  });
}

wk_status wk_cells_set_array(wk_cells *block, const char *name, const double *values,
                             int64_t count) {
  return with_block(block, [&](CellBlock &cells) {
    Field *array = find_array(cells, name, count, true);
    host_array(cells, values, "values");
    if (array == nullptr) return cells.set_forcing(term_named(name), values);
    const double *odd =
        std::find_if(values, values + count, [](double x) { return x != 0 && x != 1; });
    if (array == &cells.roster().active && odd != values + count) {
      fail(WK_ERR_VALUE, "active is ", *odd, " for cell ", odd - values,
           " (from 0); it must be 1 for ",
           "a cell that collides, and 0 for one that is left alone");
    }
    std::copy_n(values, count, array->begin());
  });
}

wk_status wk_cells_get_array(wk_cells *block, const char *name, double *values, int64_t count) {
  return with_block(block, [&](CellBlock &cells) {
    const Field *array = find_array(cells, name, count, false);
    host_array(cells, values, "values");
    if (array == nullptr) return cells.get_forcing(term_named(name), values);
    std::copy_n(array->begin(), count, values);
  });
}

wk_status wk_cells_get_int(const wk_cells *block, const char *name, int64_t *value) {
  return guarded([&] {
    const CellBlock &cells = required(block, "block").block;
    const std::pair<std::string_view, Index> integers[] = {
        {"cells", cells.layout().cells()},    {"size", cells.layout().nodes()},
        {"span", cells.layout().span()},      {"lanes", cells.lanes()},
        {"evaluations", cells.evaluations()}, {"memory_bytes", cells.bytes()},
        {"thread_count", cells.team().size()}};
    std::vector<std::string_view> names;
    for (const auto &[known, integer] : integers) {
      names.push_back(known);
      if (known != key_of(name)) continue;
      required(value, "value") = integer;
      return;
    }
    fail(WK_ERR_NAME, "a block has no integer ", quote(name), "; use one of ", join(names, ", "));
  });
}

wk_status wk_cells_warnings(wk_cells *block, const double *f, char *text, int64_t capacity) {
  return with_block(block, [&](CellBlock &cells) {
    copy_text(cells.warnings(host_array(cells, f, "f")), "warnings", text, capacity);
  });
}

void wk::set_progress(wk_cells *block, std::function<bool(double)> progress) {
  check_resting(required(block, "block"));
  block->block.set_progress(std::move(progress));
}

wk_status wk_cells_set_progress(wk_cells *block, wk_progress_fn progress, void *context) {
  return guarded([&] { set_progress(block, progress_of(progress, context)); });
}
