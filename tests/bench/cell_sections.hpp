// The benchmark's section on blocks of cells.
#pragma once

void cells_section();
