cmake_minimum_required(VERSION 3.22)
project(Perch VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "A Lua-scriptable level generation engine")

option(PERCH_WERROR "Treat warnings as errors" OFF)
option(PERCH_TESTS "Build the tests" ON)
option(PERCH_FUZZ "Link the fuzzing harnesses, as scripts/dev/fuzz.sh does" OFF)
set(PERCH_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(Compiler)
include(Dependencies)
include(Box2D)

# The build tree has the shape of an installed prefix, so files are found the same way in both.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")

add_subdirectory(engine)
add_subdirectory(lua)
include(Install)
if(PERCH_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(tests/fuzz)
endif()
