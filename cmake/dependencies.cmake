# Defines mortise_dependencies: the libraries that the program's own library is built on.
find_package(deal.II 9.4 REQUIRED)
foreach(feature MPI P4EST)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "deal.II was built without ${feature}; install Debian's libdeal.ii-dev")
  endif()
endforeach()
if(deal.II_VERSION VERSION_GREATER_EQUAL 9.5 AND NOT DEAL_II_WITH_TRILINOS)
  message(FATAL_ERROR "deal.II ${deal.II_VERSION} was built without Trilinos, so it brings a Kokkos of its own. "
    "Mortise also links the Kokkos of Trilinos, and one program cannot hold both. "
    "Build deal.II with -DDEAL_II_WITH_TRILINOS=ON, or install Debian's libdeal.ii-dev.")
endif()
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Trilinos REQUIRED COMPONENTS Belos Ifpack2 MueLu Tpetra)
find_package(Boost REQUIRED CONFIG)
find_package(cereal REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_path(SUITESPARSE_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)
find_path(MUMPS_INCLUDE_DIR dmumps_c.h REQUIRED)
find_library(MUMPS_LIBRARY dmumps REQUIRED)
find_path(GMSH_INCLUDE_DIR gmsh.h REQUIRED)
find_library(GMSH_LIBRARY gmsh REQUIRED)
find_path(MUPARSER_INCLUDE_DIR muParser.h REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)

# deal_ii_setup_target is not used, since it forces -g and -O2 on every file. DEAL_II_TARGET_DEBUG and _RELEASE name
# the libraries in every version. From 9.5 on those targets bring the include folders, and DEAL_II_INCLUDE_DIRS is empty.
add_library(mortise_dependencies INTERFACE)
if(CMAKE_BUILD_TYPE STREQUAL Debug)
  set(deal_ii_variant DEBUG)
  # This turns on the assertions in deal.II's headers, and must match the library.
  target_compile_definitions(mortise_dependencies INTERFACE DEBUG)
else()
  set(deal_ii_variant RELEASE)
endif()
set(deal_ii_target ${DEAL_II_TARGET_${deal_ii_variant}})
if(NOT deal_ii_target)
  message(FATAL_ERROR "The build type ${CMAKE_BUILD_TYPE} needs deal.II's ${deal_ii_variant} library, which is missing")
elseif(NOT TARGET ${deal_ii_target})
  include(${DEAL_II_TARGET_CONFIG})
endif()
target_include_directories(mortise_dependencies SYSTEM INTERFACE
  ${DEAL_II_INCLUDE_DIRS} ${Trilinos_INCLUDE_DIRS} ${SUITESPARSE_INCLUDE_DIR} ${MUMPS_INCLUDE_DIR}
  ${GMSH_INCLUDE_DIR} ${MUPARSER_INCLUDE_DIR})
target_link_libraries(mortise_dependencies INTERFACE
  ${deal_ii_target} ${Trilinos_LIBRARIES} ${CHOLMOD_LIBRARY} ${UMFPACK_LIBRARY} ${MUMPS_LIBRARY} ${GMSH_LIBRARY}
  ${MUPARSER_LIBRARY} MPI::MPI_CXX cereal::cereal Eigen3::Eigen nlohmann_json::nlohmann_json PNG::PNG)
target_link_options(mortise_dependencies INTERFACE LINKER:--as-needed)
