// How many threads are worth asking OpenMP for, right now.
//
// OpenMP's threads spin while they wait for each other. On cores that other processes share, a wait
// then lasts a time slice, and a short job takes a hundred times longer than on one thread. So this
// keeps account of what threads gain, and sends the work to one thread for a while if they lose.
#pragma once

namespace wk {

// Whether this process is a copy made by fork, before or after the library was loaded. The threads
// that OpenMP kept in the parent, for us or for the host, do not exist in it.
bool forked();

class ThreadSupply {
 public:
  // At most `wanted`, and no more than the system lets this process start.
  int grant(int wanted);

  // The seconds that a parallel region saved over one thread; negative if it lost.
  void record(double gain);

 private:
  int tried_ = 1, startable_ = 1;
  double credit_ = 0;
  double pause_ = 0, paused_until_ = 0;
  int strikes_ = 0;
};

}  // namespace wk
