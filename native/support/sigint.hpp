// Lets a running query take Ctrl-C, on whichever thread it runs.
//
// Python raises KeyboardInterrupt only on the main thread, and only between bytecodes. During a query that
// thread is either asleep inside DuckDB, waiting for the very search that should stop, or inside a UDF, where
// DuckDB would report the exception as bad input. So a handler stands in front of Python's and notes the
// signal.
//
// While a query is being planned or keeps calling `take_sigint`, the handler holds the signal back for it. If
// nobody takes it, a timer delivers it to Python after all. Systems without POSIX timers always pass it on,
// and on Windows these functions do nothing. duckclique/_engine/ctrl_c.py says who takes it.
#pragma once

namespace duckclique {

// A query is being planned. Installs the handler, unless SIGINT is ignored or has no handler. Unless
// `hold`, the signal is only noted.
void watch_sigint(bool hold);

// Whether a Ctrl-C is being held, or came within the last `seconds`.
bool take_sigint(double seconds);
// Whether two came within so many seconds. Holds and takes nothing.
bool sigint_came_twice(double both_within, double last_within);
// Holds a signal that reached Python too early for a query to take it. Returns false if there is no timer.
bool put_back_sigint();
// The query has ended, so the next signal is passed on at once.
void release_sigint();

}  // namespace duckclique
