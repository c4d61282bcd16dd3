# The bindings do not link Lua: they use the copy of whichever program loads them.
file(GLOB_RECURSE bindings CONFIGURE_DEPENDS bind/*.c)
add_library(perch_lua SHARED ${bindings})
set_target_properties(perch_lua PROPERTIES OUTPUT_NAME perch-lua)
target_include_directories(perch_lua PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
                           "$<INSTALL_INTERFACE:include>" PRIVATE bind)
target_include_directories(perch_lua SYSTEM PRIVATE ${LUA_INCLUDE_DIRS})
target_link_libraries(perch_lua PUBLIC perch PRIVATE PkgConfig::JSON PkgConfig::NETTLE Threads::Threads
                      ${CMAKE_DL_LIBS} m)
perch_limit_exports(perch_lua)

file(GLOB host CONFIGURE_DEPENDS host/*.c)
add_executable(perch_program ${host})
set_target_properties(perch_program PROPERTIES OUTPUT_NAME perch
                      RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(perch_program PRIVATE perch_lua PkgConfig::LUA PkgConfig::EDIT)

if(MPI_C_FOUND)
  add_library(perch_mpi MODULE host/mpi/mpi.c)
  set_target_properties(perch_mpi PROPERTIES PREFIX "" OUTPUT_NAME mpi
                        LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/lua/5.4/perch/core")
  target_include_directories(perch_mpi PRIVATE ../engine/include)
  target_include_directories(perch_mpi SYSTEM PRIVATE ${LUA_INCLUDE_DIRS})
  target_link_libraries(perch_mpi PRIVATE MPI::MPI_C)
else()
  file(REMOVE "${PROJECT_BINARY_DIR}/lib/lua/5.4/perch/core/mpi.so")
endif()

function(perch_link_into_build target name)
  get_filename_component(folder "${PROJECT_BINARY_DIR}/${name}" DIRECTORY)
  file(MAKE_DIRECTORY "${folder}")
  file(CREATE_LINK "${target}" "${PROJECT_BINARY_DIR}/${name}" SYMBOLIC)
endfunction()

perch_link_into_build(../../libperch-lua.so.${PROJECT_VERSION_MAJOR} lib/lua/5.4/perch.so)
perch_link_into_build("${CMAKE_CURRENT_SOURCE_DIR}/perch" share/lua/5.4/perch)
perch_link_into_build("${CMAKE_CURRENT_SOURCE_DIR}/meta" share/perch/meta)
foreach(folder scripts recipes models)
  perch_link_into_build("${PROJECT_SOURCE_DIR}/${folder}" share/perch/${folder})
endforeach()
