#include "support/sigint.hpp"

#ifdef _WIN32
namespace duckclique {

void watch_sigint(bool) {}
bool take_sigint(double) { return false; }
bool sigint_came_twice(double, double) { return false; }
bool put_back_sigint() { return false; }
void release_sigint() {}

}  // namespace duckclique
#else
#include <unistd.h>

#include <csignal>
#include <ctime>

#include "support/control.hpp"

namespace duckclique {
namespace {

// How long after a query's last sign of life a signal is still held: two of its steps.
constexpr double kHoldSeconds = 0.1;
// How long a held signal waits to be taken.
constexpr long kRedeliverNanoseconds = 200'000'000;

std::atomic<double> arrived{0}, arrived_before{0};  // the times of the latest two signals
std::atomic<double> hold_until{0};
std::atomic<bool> held{false};
struct sigaction next_handler;
struct sigaction plain_handler;  // the latest that is not known to chain to others

#ifdef __linux__
timer_t timer;
std::atomic<pid_t> timer_owner{0};  // a forked child inherits no timer

void create_timer() {
  sigevent event{};
  event.sigev_notify = SIGEV_SIGNAL;
  event.sigev_signo = SIGINT;
  if (timer_owner != getpid() && timer_create(CLOCK_MONOTONIC, &event, &timer) == 0) timer_owner = getpid();
}

bool set_timer(long nanoseconds) {
  const itimerspec once{{0, 0}, {0, nanoseconds}};
  return timer_owner == getpid() && timer_settime(timer, 0, &once, nullptr) == 0;
}
#else
void create_timer() {}
bool set_timer(long) { return false; }
#endif

void on_sigint(int signal, siginfo_t* info, void* context) {
  // Another library may have chained to us before we chained to it. The signal then comes round again.
  static std::atomic<bool> inside{false};
  const bool again = inside.exchange(true);
  const double now = seconds_now();
  const bool hold = !again && !held && now < hold_until && set_timer(kRedeliverNanoseconds);
  if (!hold) set_timer(0);
  held = hold;
  if (!again) arrived_before = arrived.exchange(now);
  if (const struct sigaction& next = again ? plain_handler : next_handler; !hold) {
    if (next.sa_flags & SA_SIGINFO)
      next.sa_sigaction(signal, info, context);
    else if (next.sa_handler)
      next.sa_handler(signal);
  }
  if (!again) inside = false;
}

}  // namespace

void watch_sigint(bool hold) {
  struct sigaction action;
  if (sigaction(SIGINT, nullptr, &action)) return;
  create_timer();
  hold_until = hold ? seconds_now() + kHoldSeconds : 0;
  if (!(action.sa_flags & SA_SIGINFO)) {
    if (action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN) return;
    plain_handler = action;
  } else if (action.sa_sigaction == on_sigint) {
    return;
  }
  next_handler = action;
  action.sa_flags |= SA_SIGINFO;
  action.sa_sigaction = on_sigint;
  sigaction(SIGINT, &action, nullptr);
}

bool take_sigint(double seconds) {
  const double now = seconds_now();
  // If the timer can no longer be stopped, the signal is on its way to Python, and is taken here as well.
  const bool was_held = held.exchange(false);
  if (was_held) set_timer(0);
  const bool came = was_held || now - arrived < seconds;
  hold_until = came ? 0 : now + kHoldSeconds;
  return came;
}

bool sigint_came_twice(double both_within, double last_within) {
  const double now = seconds_now();
  return now - arrived_before < both_within && now - arrived < last_within;
}

bool put_back_sigint() {
  create_timer();
  arrived = seconds_now();
  return held = set_timer(kRedeliverNanoseconds);
}

void release_sigint() { hold_until = 0; }

}  // namespace duckclique
#endif
