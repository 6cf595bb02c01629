# Defines mortise_dependencies: the libraries that the program's own library is built on.
find_package(deal.II 9.4 REQUIRED)
foreach(feature MPI P4EST TRILINOS GMSH UMFPACK)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "deal.II was built without ${feature}; install Debian's libdeal.ii-dev")
  endif()
endforeach()
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Boost REQUIRED COMPONENTS serialization)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)

# deal.II's list brings Trilinos, Gmsh and UMFPACK with it. deal_ii_setup_target is not used, since it
# forces -g and -O2 on every file.
add_library(mortise_dependencies INTERFACE)
target_include_directories(mortise_dependencies SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_link_libraries(mortise_dependencies INTERFACE
  ${DEAL_II_LIBRARIES_RELEASE} ${CHOLMOD_LIBRARY} ${MUPARSER_LIBRARY}
  MPI::MPI_CXX Boost::serialization Eigen3::Eigen nlohmann_json::nlohmann_json PNG::PNG)
target_link_options(mortise_dependencies INTERFACE LINKER:--as-needed)
