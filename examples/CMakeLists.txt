# cmake -S examples -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(splitcut_examples C CXX)

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)
set(SPLITCUT_TARGET splitcut::splitcut CACHE STRING "splitcut::splitcut or splitcut::static")

find_package(splitcut 0.1 REQUIRED)

# example(SOURCE [LIBRARY...]). The target has a prefix, since a solver's package may have one of the program's name.
function(example source)
    get_filename_component(name ${source} NAME_WE)
    add_executable(example_${name} ${source})
    set_target_properties(example_${name} PROPERTIES OUTPUT_NAME ${name})
    target_link_libraries(example_${name} PRIVATE ${SPLITCUT_TARGET} ${ARGN})
endfunction()

example(separate.c)
example(solve.c)
example(solve_cpp.cpp)

# The static library holds a HiGHS already.
find_package(highs QUIET CONFIG)
if(highs_FOUND AND SPLITCUT_TARGET STREQUAL splitcut::splitcut)
    example(highs.cpp highs::highs)
endif()

# An installed SCIP, or just its library: -DSCIP_LIBRARY=FILE.
find_package(SCIP QUIET CONFIG)
if(SCIP_LIBRARY)
    example(scip.c ${SCIP_LIBRARY})
elseif(SCIP_FOUND)
    example(scip.c libscip)
    target_compile_definitions(example_scip PRIVATE HAVE_SCIP_HEADERS)
endif()

# Some builds of Cbc name the libraries that it rests on only for a static link.
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
    pkg_check_modules(CBC QUIET IMPORTED_TARGET cbc cgl osi-clp clp osi coinutils)
endif()
if(CBC_FOUND)
    example(cbc.cpp PkgConfig::CBC)
    # Conda's needs the libstdc++ that lies beside it.
    target_link_directories(example_cbc PRIVATE ${CBC_LIBRARY_DIRS})
endif()
