// Aligned arrays, and how much memory the process can still have.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>
#include <vector>

namespace wk {

using Index = std::int64_t;

// As tables store an index.
inline std::int32_t narrow(Index value) { return static_cast<std::int32_t>(value); }

template <class T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  CacheLineAllocator() = default;
  template <class U>
  explicit CacheLineAllocator(const CacheLineAllocator<U> & /*other*/) {}

  T *allocate(std::size_t count) {
    return static_cast<T *>(::operator new(count * sizeof(T), kAlignment));
  }
  void deallocate(T *data, std::size_t /*count*/) { ::operator delete(data, kAlignment); }
  template <class U>
  void construct(U *place) {
    ::new (static_cast<void *>(place)) U;
  }
  bool operator==(const CacheLineAllocator & /*other*/) const { return true; }
  bool operator!=(const CacheLineAllocator & /*other*/) const { return false; }
};

// Buffer<double>(n) is not initialised, so that a page belongs to the thread that first writes it.
template <class T>
using Buffer = std::vector<T, CacheLineAllocator<T>>;
using Field = Buffer<double>;

template <class... Arrays>
Index bytes_of(const Arrays &...arrays) {
  return static_cast<Index>(((arrays.capacity() * sizeof(typename Arrays::value_type)) + ...));
}

// The least of what the machine, the process's cgroups and its address-space limit have left. The
// first two are split evenly among `sharers` processes.
double available_memory(Index sharers);

}  // namespace wk
