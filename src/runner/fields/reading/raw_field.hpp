// A field as its file has it, and the steps from there to the mesh.
#pragma once

#include "fields/reading/field_file.hpp"
#include "fields/reading/label.hpp"

struct RawField {
  Dimensions dimensions;   // a name is a Label's text
  Values values;           // the last dimension fastest; NaN where one is missing
  bool mirrored = false;   // whether the file says that f is even along each axis
  std::string label = {};  // the values' name and units
};

struct Reading {
  [[noreturn]] void refuse(const std::string &cause) const {
    throw Failure(request.path + ": " + cause);
  }

  // As in "initial_axes".
  std::string key(const std::string &ending) const {
    return std::array{"initial_", "source_", "damping_"}.at(request.role) + ending;
  }

  const FieldRequest &request;
  const Mesh &mesh;
  Notes &notes;
};

// Each returns one snapshot.
RawField read_hdf5(const Reading &reading);
RawField read_npy(const std::string &bytes, const Reading &reading);
RawField read_table(const std::string &bytes, const Reading &reading);

// If the dimensions are those of a stack, removes its time from them, and returns where that was
// and which snapshot is wanted.
std::optional<std::pair<size_t, size_t>> take_time(Dimensions &dimensions, const Reading &reading);
// The same for a field that has been read whole.
void take_snapshot_of(RawField &field, const Reading &reading);

// Dimension i of the result is dimension order[i] of the field.
RawField transposed(const RawField &field, const Shape &order);
// Keeps these items of one dimension, in this order.
void select(RawField &field, size_t axis, const Shape &items);

Values place_on_mesh(RawField field, const Reading &reading);
