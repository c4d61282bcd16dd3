# scripts/dev/fuzz.sh sets PERCH_FUZZ. Other builds compile the harnesses only, for the warnings and linters.
if(PERCH_FUZZ)
  # The kernels read no file, and clang takes many minutes to instrument them once they are unrolled.
  file(GLOB kernels "${PROJECT_SOURCE_DIR}/engine/nn/kernels/*.c")
  set_property(SOURCE ${kernels} TARGET_DIRECTORY perch_objects APPEND PROPERTY COMPILE_OPTIONS
               -O0 -fno-sanitize=fuzzer-no-link)
endif()

add_library(fuzz_support OBJECT support.c)
target_link_libraries(fuzz_support PUBLIC perch)

foreach(name level tiles model any_model parameters checkpoint json outline legend rules)
  set(source ${name}.c)
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${name}.lua")
    set(source lua_harness.c)
  endif()
  if(PERCH_FUZZ)
    add_executable(fuzz_${name} ${source})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT ${source})
  endif()
  target_link_libraries(fuzz_${name} PRIVATE fuzz_support perch_lua PkgConfig::LUA PkgConfig::CAIRO)
  target_compile_definitions(fuzz_${name} PRIVATE HARNESS="${CMAKE_CURRENT_SOURCE_DIR}/${name}.lua")
endforeach()
