# Builds the examples against an installed Perch:
#   cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build-examples
cmake_minimum_required(VERSION 3.22)
project(PerchExamples LANGUAGES C)

find_package(Perch 0.1 REQUIRED)
add_executable(engine engine.c)
target_link_libraries(engine PRIVATE Perch::perch)

find_package(Lua 5.4 EXACT REQUIRED)
add_executable(host host.c)
target_include_directories(host PRIVATE ${LUA_INCLUDE_DIR})
target_link_libraries(host PRIVATE Perch::lua ${LUA_LIBRARIES})
