cmake_minimum_required(VERSION 3.18)
project(host CXX)

find_package(wavekin 1 REQUIRED)
add_executable(host host.cpp)
target_link_libraries(host PRIVATE wavekin::wavekin)
