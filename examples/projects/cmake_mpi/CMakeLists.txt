cmake_minimum_required(VERSION 3.16)
project(on_ranks LANGUAGES C Fortran)

find_package(MPI REQUIRED)
find_package(byw 0.1 REQUIRED COMPONENTS mpi fortran_mpi)

add_executable(from_c sedimenting_cloud.c)
target_link_libraries(from_c PRIVATE byw::mpi MPI::MPI_C m)

add_executable(from_fortran on_ranks.f90)
target_link_libraries(from_fortran PRIVATE byw::fortran_mpi MPI::MPI_Fortran)
