// Tells a file's format from its content, and deals with missing values.
#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "fields/reading/raw_field.hpp"
#include "storage/isolated.hpp"

namespace {

using namespace std::string_view_literals;

constexpr size_t kLongestText = size_t{1} << 28U;
constexpr size_t kLongestNpy = size_t{1} << 31U;

std::string bytes_at(std::ifstream &file, size_t offset, size_t count) {
  std::string bytes(count, 0);
  file.clear();
  file.seekg(static_cast<std::streamoff>(offset))
      .read(bytes.data(), static_cast<std::streamsize>(count));
  bytes.resize(file.gcount());
  return bytes;
}

RawField read_any(const Reading &reading) {
  const std::string &path = reading.request.path;
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) {
    reading.refuse(error ? error.message() : "this is not a regular file; name one");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) reading.refuse(std::strerror(errno));
  const size_t size = std::filesystem::file_size(path);
  // A user block, such as MATLAB's, may come before HDF5's signature.
  for (size_t offset = 0; offset < size; offset = std::max<size_t>(512, 2 * offset)) {
    if (bytes_at(file, offset, 8) == "\x89HDF\r\n\x1a\n") return read_hdf5(reading);
  }
  const std::string start = bytes_at(file, 0, 16);
  constexpr std::pair<std::string_view, const char *> kOthers[] = {
      {"CDF\x01", "classic NetCDF; convert it with nccopy -4"},
      {"CDF\x02", "classic NetCDF; convert it with nccopy -4"},
      {"CDF\x05", "classic NetCDF; convert it with nccopy -4"},
      {"PK\x03\x04", "a zip archive, as .npz and .xlsx are; save the array as .npy or .csv"},
      {"\x1f\x8b", "compressed with gzip; unpack it"},
      {"MATLAB 5", "an old MAT-file; save it with -v7.3"},
      {"\x89HDF", "HDF5 with a damaged start; copy it again, in binary mode"}};
  for (const auto &[signature, cause] : kOthers) {
    if (start.rfind(signature, 0) == 0) reading.refuse(std::string("this is ") + cause);
  }
  const bool npy = start.rfind("\x93NUMPY"sv, 0) == 0;
  if (size > (npy ? kLongestNpy : kLongestText)) {
    reading.refuse(std::string("it is above the limit of ") +
                   (npy ? "2 GiB for .npy" : "256 MiB for text") + "; save it as HDF5");
  }
  RawField field = (npy ? read_npy : read_table)(bytes_at(file, 0, size), reading);
  take_snapshot_of(field, reading);
  return field;
}

void fill_gaps(RawField &field, const Reading &reading) {
  Values &values = field.values;
  const auto place = [&](Values::iterator at) {
    Shape index = shape_of(field.dimensions);
    size_t rest = at - values.begin();
    for (size_t axis = index.size(); axis-- > 0; rest /= field.dimensions[axis].size) {
      index[axis] = rest % field.dimensions[axis].size;
    }
    return describe(index) + ", counted from 0";
  };
  const auto infinite =
      std::find_if(values.begin(), values.end(), [](double v) { return std::isinf(v); });
  if (infinite != values.end())
    reading.refuse("the value at " + place(infinite) + ", is not finite; mend it");
  const auto missing = [](double v) { return std::isnan(v); };
  const auto first = std::find_if(values.begin(), values.end(), missing);
  if (first == values.end()) return;
  const std::string count = std::to_string(std::count_if(first, values.end(), missing));
  const std::optional<double> fill = reading.request.fill;
  if (!fill) {
    reading.refuse(
        count +
        " values are missing (NaN, a fill value, or outside the valid range), the first at " +
        place(first) + "; mend them, or set fill_missing = 0");
  }
  std::replace_if(first, values.end(), missing, *fill);
  reading.notes.push_back(count + " missing values are set to " + to_text(*fill));
}

}  // namespace

Values read_field(const FieldRequest &request, const Mesh &mesh, Notes &notes) try {
  const Reading reading{request, mesh, notes};
  RawField field = read_any(reading);
  fill_gaps(field, reading);
  return place_on_mesh(std::move(field), reading);
} catch (const std::bad_alloc &) {
  throw out_of_memory(request.path);
}
