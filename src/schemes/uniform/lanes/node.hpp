// A node as the lane kernels store it.
#pragma once

#include "support/simd_vector.hpp"

namespace wk {
namespace {

template <int kFields>
struct Node {
  Vec field[kFields];
  Vec sum;
};

}  // namespace
}  // namespace wk
