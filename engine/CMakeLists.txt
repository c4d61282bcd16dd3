file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c *.cpp)
# physics/solver_v2.cpp and physics/solver_v3*.c implement one seam; a build has one of them.
if(PERCH_BOX2D_MAJOR EQUAL 3)
  list(FILTER sources EXCLUDE REGEX "solver_v2\\.cpp$")
else()
  list(FILTER sources EXCLUDE REGEX "solver_v3[a-z_]*\\.c$")
endif()
set_source_files_properties(physics/solver_v2.cpp physics/solver_v3.c PROPERTIES
                            COMPILE_DEFINITIONS PERCH_BOX2D_VERSION="${box2d_VERSION}")

perch_sanitize_lightly(nn/kernels/avx2.c nn/kernels/avx2_vnni.c nn/kernels/avx512.c nn/kernels/bf16.c
                       nn/kernels/portable.c)

# The tests link these objects directly, to reach what the shared library hides.
add_library(perch_objects OBJECT ${sources})
target_include_directories(perch_objects PUBLIC include .)
target_compile_definitions(perch_objects PRIVATE PERCH_VERSION="${PROJECT_VERSION}")
target_link_libraries(perch_objects PUBLIC box2d::box2d PkgConfig::XML PkgConfig::BLAS PkgConfig::JSON
                      PkgConfig::CAIRO Threads::Threads ${CMAKE_DL_LIBS} m)

add_library(perch SHARED)
target_link_libraries(perch PRIVATE perch_objects)
target_include_directories(perch PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
                           "$<INSTALL_INTERFACE:include>")
perch_limit_exports(perch)
