// The layout of the output file.
#pragma once

#include <map>

#include "fields/forcing.hpp"
#include "storage/hdf5_file.hpp"

constexpr const char *kFormat = "wavekin-run";
constexpr int kFormatVersion = 3;

// Arrays by their path. A snapshot holds one item of every array that grows.
using Arrays = std::map<std::string, Values>;

// Work done by earlier runs on the same file.
struct Effort {
  double steps = 0, evaluations = 0;
};

// Where a run was stopped between two snapshots, or for a snapshot the same without a continuation.
struct Checkpoint {
  Values f, continuation;
  Values clock;  // time, next_step, steps and evaluations
};

// What decides the round-off.
std::string describe_execution(const Solver &solver);

class Output {
 public:
  struct Series {
    std::string path;
    std::string source;                    // the library's name for it, if it is read by one
    std::vector<std::string> coordinates;  // the time first
    Shape shape;                           // of one item
    const char *description;
  };

  Output(const Case &setup, const Solver &solver, const Mesh &mesh, const Forcing &forcing);

  const std::vector<Series> &series() const { return series_; }

  // Evaluates Q, so all ranks call it.
  Arrays take_snapshot(Effort earlier) const;
  Checkpoint take_checkpoint(Effort earlier) const;

  void begin(Hdf5File &file) const;
  // Adds what an empty file, or one of an older format, lacks.
  void lay_out(Hdf5File &file) const;
  void append(Hdf5File &file, const Arrays &snapshot) const;
  void store(Hdf5File &file, const Checkpoint &checkpoint) const;

 private:
  const Case &setup_;
  const Solver &solver_;
  const Mesh &mesh_;
  const Forcing &forcing_;
  std::vector<std::string> grid_;  // the coordinates' paths
  std::vector<Series> series_;
};
