# `cmake --install` and `cpack`. Perch finds its files from where its library lies, so the prefix can move,
# and the folders within it are fixed.
include(CMakePackageConfigHelpers)

# Lua loads the bindings through a link in lib/lua/5.4, which is then their $ORIGIN.
set_target_properties(perch_lua PROPERTIES INSTALL_RPATH "$ORIGIN;$ORIGIN/../.." EXPORT_NAME lua)
set_target_properties(perch_program PROPERTIES INSTALL_RPATH "$ORIGIN/../lib")
set_target_properties(perch PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS perch perch_lua EXPORT PerchTargets LIBRARY DESTINATION lib)
install(TARGETS perch_program RUNTIME DESTINATION bin)
install(FILES "${PROJECT_BINARY_DIR}/lib/lua/5.4/perch.so" DESTINATION lib/lua/5.4)
if(TARGET perch_mpi)
  set_target_properties(perch_mpi PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS perch_mpi LIBRARY DESTINATION lib/lua/5.4/perch/core)
endif()
install(DIRECTORY engine/include/perch lua/include/perch DESTINATION include)
install(DIRECTORY lua/perch DESTINATION share/lua/5.4)
install(DIRECTORY lua/meta scripts recipes models DESTINATION share/perch OPTIONAL
        PATTERN "*.sh" EXCLUDE PATTERN "dev" EXCLUDE)
install(DIRECTORY docs examples DESTINATION share/doc/perch)
install(FILES README.md DESTINATION share/doc/perch OPTIONAL)
install(FILES LICENSE DESTINATION share/doc/perch RENAME copyright)

install(CODE "set(program \"$<TARGET_FILE:perch_program>\")
              set(script \"${PROJECT_SOURCE_DIR}/scripts/dev/reference.lua\")")
install(CODE [[
  set(stubs "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/share/perch/stubs")
  get_filename_component(stubs "${stubs}" ABSOLUTE)
  message(STATUS "Installing: ${stubs}")
  execute_process(COMMAND "${program}" run "${script}" stubs "${stubs}" COMMAND_ERROR_IS_FATAL ANY)
  file(GLOB names RELATIVE "${stubs}" "${stubs}/*.lua")
  list(TRANSFORM names PREPEND "${CMAKE_INSTALL_PREFIX}/share/perch/stubs/")
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES ${names})
]])

install(EXPORT PerchTargets NAMESPACE Perch:: FILE PerchConfig.cmake DESTINATION lib/cmake/Perch)
write_basic_package_version_file(PerchConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES "${PROJECT_BINARY_DIR}/PerchConfigVersion.cmake" DESTINATION lib/cmake/Perch)

function(perch_install_pkg_config name description requires)
  configure_file(cmake/perch.pc.in ${name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${name}.pc" DESTINATION lib/pkgconfig)
endfunction()
perch_install_pkg_config(perch "${PROJECT_DESCRIPTION}" "")
perch_install_pkg_config(perch-lua "Perch for programs that have their own Lua 5.4" perch)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME perch)
set(CPACK_PACKAGE_CONTACT "The Perch project")
set(CPACK_PACKAGE_DESCRIPTION "Perch generates Science Birds levels that stand up. This package has the program,
the libraries, the headers, the Lua modules, the scripts, the recipes and the models.")
set(CPACK_PACKAGE_DIRECTORY "${PROJECT_BINARY_DIR}")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION games)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "lua-argparse, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "lua5.4, liblua5.4-dev, openmpi-bin")
include(CPack)
