// The conventions of Fortran 77: arguments by reference, a last `ierr`, INTEGER*8 handles,
// INTEGER*4 integers, and blank-padded strings whose lengths follow the other arguments.
#pragma once

#include <cstring>
#include <limits>

#include "api/boundary.hpp"

namespace wk::fortran {

using Handle = std::int64_t;
using Int = std::int32_t;
using Length = size_t;

using Progress77 = Int (*)(const double *time, void *context);

template <class T>
T *pointer_of(const Handle *handle) {
  return reinterpret_cast<T *>(*handle);  // NOLINT(performance-no-int-to-ptr)
}
inline wk_options *options_of(const Handle *handle) { return pointer_of<wk_options>(handle); }
inline wk_solver *solver_of(const Handle *handle) { return pointer_of<wk_solver>(handle); }
inline wk_cells *block_of(const Handle *handle) { return pointer_of<wk_cells>(handle); }

// Only the low half of a length is read: gfortran before 8 passes 32 bits.
inline size_t chars(Length length) { return static_cast<std::uint32_t>(length); }

inline std::string from_fortran(const char *text, Length length) {
  return std::string(trim({text, chars(length)}));
}

inline void to_fortran(const char *text, char *out, Length length) {
  const size_t used = strnlen(text, chars(length));
  std::fill(std::copy_n(text, used, out), out + chars(length), ' ');
}

// Runs call(name as a C string).
template <class Call>
Int with_name(const char *name, Length length, const Call &call) {
  wk_status inner = WK_OK;
  const wk_status outer = guarded([&] { inner = call(from_fortran(name, length).c_str()); });
  return outer != WK_OK ? outer : inner;
}

// Runs read(buffer, capacity), and pads its text with blanks.
template <class Read>
wk_status get_text(const Read &read, char *text, Length length) {
  wk_status inner = WK_OK;
  const wk_status outer = guarded([&] {
    std::string result(chars(length) + 1, '\0');
    inner = read(result.data(), static_cast<Index>(result.size()));
    if (inner == WK_OK) to_fortran(result.c_str(), text, length);
  });
  return outer != WK_OK ? outer : inner;
}

template <class Get, class Owner>
Int get_narrow(const Get &get, const Owner *owner, const char *name, Length length, Int *value,
               const char *cure = "; read it with wk_get_real") {
  return with_name(name, length, [&](const char *key) {
    std::int64_t wide = 0;
    const wk_status status = get(owner, key, &wide);
    if (wide > std::numeric_limits<Int>::max()) {
      fail(WK_ERR_VALUE, key, " is ", wide, ", too large for INTEGER*4", cure);
    }
    if (status == WK_OK) *value = static_cast<Int>(wide);
    return status;
  });
}

}  // namespace wk::fortran
