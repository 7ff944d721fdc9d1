cmake_minimum_required(VERSION 3.16)
project(main_job LANGUAGES CXX Fortran)

find_package(byw 0.1 REQUIRED COMPONENTS fortran)

add_executable(from_cpp main_job.cpp)
target_link_libraries(from_cpp PRIVATE byw::byw)

add_executable(from_fortran main_job.f90)
target_link_libraries(from_fortran PRIVATE byw::fortran)
