// One instruction set's kernels. The build defines WK_LANES and WK_KERNELS.
#include "schemes/uniform/lanes/kernels.hpp"

#include "schemes/uniform/lanes/crossing_kernel.hpp"
#include "schemes/uniform/lanes/node.hpp"
#include "schemes/uniform/lanes/pair_kernel.hpp"

namespace wk {
namespace {

// Calls visit(node number, offset of each lane's image) for each node of the spans.
template <class Visit>
WK_INLINE void walk(Range<Span> spans, const LaneStrides &strides, const Visit &visit) {
  for (const Span *span = spans.begin; span != spans.end; ++span) {
    std::ptrdiff_t at[kLanes];
#pragma GCC unroll 8
    for (int g = 0; g < kLanes; ++g) {
      const std::ptrdiff_t *stride = strides.lane[g];
      at[g] = span->x * stride[0] + span->y * stride[1] + span->z * stride[2];
    }
    for (int node = span->node, end = node + span->length; node != end; ++node) {
      visit(node, at);
#pragma GCC unroll 8
      for (int g = 0; g < kLanes; ++g) at[g] += strides.lane[g][0];
    }
  }
}

template <int kFields>
void pack(Range<Span> spans, const LaneStrides &strides, const double *const *fields,
          double *data) {
  auto *nodes = reinterpret_cast<Node<kFields> *>(data);
  const double *const source[2] = {fields[0], fields[kFields - 1]};
  walk(spans, LaneStrides(strides), [&](int node, const std::ptrdiff_t *at) {
#pragma GCC unroll 2
    for (int field = 0; field < kFields; ++field) {
      Vec value{};
#pragma GCC unroll 8
      for (int g = 0; g < kLanes; ++g) value[g] = source[field][at[g]];
      nodes[node].field[field] = value;
    }
    nodes[node].sum = Vec{};
  });
}

template <int kFields>
void unpack(Range<Span> spans, const LaneStrides &strides, const double *data, double *sums) {
  const auto *nodes = reinterpret_cast<const Node<kFields> *>(data);
  walk(spans, strides, [&](int node, const std::ptrdiff_t *at) {
    const Vec sum = nodes[node].sum;
#pragma GCC unroll 8
    for (int g = 0; g < kLanes; ++g) sums[at[g]] += sum[g];
  });
}

constexpr auto kQ = LaneKernels::kCollision;
constexpr auto kWidth = LaneKernels::kLinewidth;

}  // namespace

const LaneKernels WK_KERNELS{
    kLanes,
    {pack<1>, pack<2>},
    {unpack<1>, unpack<2>},
    {{sum_pairs<1, kQ>, sum_pairs<1, kWidth>}, {sum_pairs<2, kQ>, sum_pairs<2, kWidth>}},
    {{sum_crossings<1, kQ>, sum_crossings<1, kWidth>},
     {sum_crossings<2, kQ>, sum_crossings<2, kWidth>}}};

}  // namespace wk
