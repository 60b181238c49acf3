// The benchmark's comparison of the two orders.
#pragma once

void order_section();
