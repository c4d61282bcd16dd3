# Builds the examples against an installed Perch:
#   cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build-examples
cmake_minimum_required(VERSION 3.22)
project(PerchExamples LANGUAGES C)

find_package(Perch 0.1 REQUIRED)
foreach(name engine generate repair)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE Perch::perch)
endforeach()

find_package(Lua 5.4 EXACT REQUIRED)
add_executable(host host.c)
target_include_directories(host PRIVATE ${LUA_INCLUDE_DIR})
target_link_libraries(host PRIVATE Perch::lua ${LUA_LIBRARIES})
