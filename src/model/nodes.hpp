// Where f lives: all that the solver and the diagnostics know of a grid.
#pragma once

#include <string>
#include <vector>

#include "model/velocity.hpp"
#include "support/memory.hpp"

namespace wk {

// Between values and Fourier coefficients, which are (re, im) pairs in the nodes' order.
class Transform {
 public:
  virtual ~Transform() = default;
  virtual void to_coefficients(const double *f, double *coefficients) const = 0;
  // Fails if the coefficients belong to no real f.
  virtual void to_values(const double *coefficients, double *f) const = 0;
};

class Nodes {
 public:
  struct Shells {
    std::vector<double> k, width;
  };

  virtual ~Nodes() = default;

  Index size() const { return static_cast<Index>(omega.size()); }

  // Where a node stands for a circle or for mirror images, this is one of them.
  virtual Vector wave_vector(Index node) const = 0;
  virtual double volume(Index node) const = 0;
  virtual Index shell(Index family, Index node) const = 0;
  virtual std::string describe(Index node) const = 0;
  virtual bool has_entropy(Index /*node*/) const { return true; }
  virtual const Transform *transform() const { return nullptr; }

  Field omega;
  std::vector<std::vector<double>> axes;  // the fastest first
  std::string axis_names;                 // in that order, with blanks between
  Velocities velocity;
  std::vector<Shells> shells;  // one family for each set of spectra
  std::vector<char> idle;      // nodes that take no part in collisions
  bool even = false;           // whether f(-k) = f(k) by construction
};

}  // namespace wk
