# A project of your own that links an installed Stillfilm. main.cpp gives the commands.
cmake_minimum_required(VERSION 3.25)
project(own_law LANGUAGES CXX)

find_package(stillfilm 0.1 REQUIRED)

add_executable(own_law main.cpp)
target_link_libraries(own_law PRIVATE stillfilm::stillfilm)
