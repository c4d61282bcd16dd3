pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
find_program(LUA_PROGRAM NAMES lua5.4 lua54 REQUIRED)

file(GLOB programs CONFIGURE_DEPENDS engine/*_test.c)
file(GLOB support CONFIGURE_DEPENDS engine/support/*.c)
add_library(test_support STATIC ${support} $<TARGET_OBJECTS:perch_objects>)
target_link_libraries(test_support PUBLIC perch_objects PkgConfig::CMOCKA)
foreach(source IN LISTS programs)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME engine/${name} COMMAND ${name})
endforeach()

# install_spec builds these against an installed copy. Here they meet the project's warnings and linters.
file(GLOB examples CONFIGURE_DEPENDS ../examples/*.c)
add_library(embedders OBJECT ${examples} cli/fixtures/two_states.c cli/fixtures/forked_host.c)
target_link_libraries(embedders PRIVATE perch_lua PkgConfig::LUA)

# The specs run in a stock interpreter, which also proves that the modules load there.
# Only a build with sanitizers needs its own.
add_executable(interpreter interpreter.c)
target_link_libraries(interpreter PRIVATE PkgConfig::LUA)
if(PERCH_SANITIZE)
  set(LUA_PROGRAM $<TARGET_FILE:interpreter>)
endif()
set(environment
    "LUA_PATH_5_4=${PROJECT_BINARY_DIR}/share/lua/5.4/?.lua\;${PROJECT_BINARY_DIR}/share/lua/5.4/?/init.lua\;\;"
    "LUA_CPATH_5_4=${PROJECT_BINARY_DIR}/lib/lua/5.4/?.so\;\;"
    "PERCH_BUILD=${PROJECT_BINARY_DIR}")
file(GLOB specs CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" lua/*_spec.lua cli/*_spec.lua)
foreach(spec IN LISTS specs)
  string(REGEX REPLACE "\\.lua$" "" name "${spec}")
  add_test(NAME ${name} COMMAND ${LUA_PROGRAM} tests/busted.lua tests/${spec}
           WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
endforeach()

# The one threaded test of a spec that is too slow for ThreadSanitizer as a whole.
if(PERCH_SANITIZE STREQUAL "thread")
  add_test(NAME lua/watchdog WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
           COMMAND ${LUA_PROGRAM} tests/busted.lua tests/lua/restricted_spec.lua "--filter=limit on time")
  set_tests_properties(lua/watchdog PROPERTIES ENVIRONMENT "${environment}")
endif()
