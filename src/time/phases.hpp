// Work that can wait in the middle. It is cut into member functions, each of which ends by naming
// the next.
#pragma once

#include <utility>

namespace wk {

template <class Owner>
class Phases {
 public:
  using Phase = bool (Owner::*)();

  // Returns true once a phase names no next one, and false if one has to wait.
  bool resume() {
    while (next_ != nullptr) {
      if (!(static_cast<Owner *>(this)->*std::exchange(next_, nullptr))()) return false;
    }
    return true;
  }

 protected:
  // A phase returns this. `ready` is whether all that the next one needs is there.
  bool then(Phase next, bool ready = true) {
    next_ = next;
    return ready;
  }

 private:
  Phase next_ = nullptr;
};

}  // namespace wk
