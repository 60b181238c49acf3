// The benchmark's sections on quartets.
#pragma once

void quartet_section();
