// SIGINT and SIGTERM ask the run to stop after the current step.
#pragma once

void catch_signals();

// The signal that came, or 0.
int stop_signal();
