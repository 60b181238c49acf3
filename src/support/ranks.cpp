#include "support/ranks.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>

namespace wk {

void Fingerprint::mix(std::uint64_t word) {
  state_ = (state_ ^ word) * 0x9e3779b97f4a7c15U;
  state_ ^= state_ >> 29U;
}

Fingerprint &Fingerprint::add(const double *values, Index count) {
  const auto word = [values](Index i) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, values + i, sizeof bits);
    return bits;
  };
  std::array<Fingerprint, 8> chains;  // to hide the latency of a product
  Index i = 0;
  for (; i + 8 <= count; i += 8) {
    for (int chain = 0; chain < 8; ++chain) chains[chain].mix(word(i + chain));
  }
  for (const Fingerprint &chain : chains) mix(chain.state_);
  for (; i < count; ++i) mix(word(i));
  return *this;
}

Fingerprint &Fingerprint::add(std::string_view text) {
  for (const char c : text) mix(static_cast<unsigned char>(c));
  return *this;
}

Ranks::Ranks(Index rank, Index size, Reduce reduce)
    : rank_(rank), size_(size), reduce_(std::move(reduce)) {
  if (rank < 0 || rank >= size) {
    fail(WK_ERR_ARGUMENT, "rank ", rank, " of ", size, " is not valid; pass a rank from 0 to ",
         "ranks - 1, or with MPI an intracommunicator between MPI_Init and MPI_Finalize");
  }
}

void Ranks::reduce(double *values, Index count, int operation) const {
  if (size_ == 1) return;
  if (const int code = reduce_(values, count, operation); code != 0) {
    fail(WK_ERR_COMM, "the reduction over ranks failed with code ", code,
         "; check that every rank is alive and makes the same calls");
  }
}

Index Ranks::neighbours() const {
  if (size_ == 1) return 1;
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  const double own = 1 + Fingerprint().add(name.data()).value();
  std::vector<double> machines(size_, 0.0);
  machines[rank_] = own;
  reduce(machines.data(), size_, WK_REDUCE_MAX);
  return std::count(machines.begin(), machines.end(), own);
}

void Ranks::broadcast(double *values, Index count) const {
  if (rank_ != 0) std::fill_n(values, count, 0.0);
  sum(values, count);
}

double Ranks::max(double value) const {
  reduce(&value, 1, WK_REDUCE_MAX);
  return value;
}

void Ranks::settle(Failure own, double fingerprint) const {
  const auto from_end = static_cast<double>(own.status == WK_OK ? 0 : size_ - rank_);
  std::array<double, 3> votes{from_end, fingerprint, -fingerprint};
  reduce(votes.data(), votes.size(), WK_REDUCE_MAX);
  if (votes[0] == 0) {
    if (votes[1] == -votes[2]) return;
    fail(WK_ERR_CONFLICT, "the ranks differ in this call, its options or its data; make the same ",
         "call with the same arguments on every rank");
  }

  // The lowest rank that failed tells the others why, a letter to a double.
  const Index speaker = size_ - static_cast<Index>(votes[0]);
  std::array<double, 1024> report{};
  if (rank_ == speaker) {
    report[0] = own.status;
    for (size_t i = 0; i + 2 < report.size() && own.message[i] != 0; ++i) {
      report[i + 1] = static_cast<unsigned char>(own.message[i]);
    }
  }
  reduce(report.data(), report.size(), WK_REDUCE_MAX);
  std::string message;
  for (size_t i = 1; report[i] != 0; ++i) message += static_cast<char>(static_cast<int>(report[i]));
  fail(static_cast<wk_status>(report[0]), "rank ", speaker, ": ", message);
}

}  // namespace wk
