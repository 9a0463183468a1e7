# Cross-compiles for 64-bit Arm Linux with the Clang that can load Grafter's plugins, and runs tests under qemu.
# The libraries and the GNU linker come from Debian's g++-aarch64-linux-gnu, or from CMAKE_SYSROOT.

set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)

execute_process(COMMAND "${CMAKE_CURRENT_LIST_DIR}/../grafter" config --cc
                OUTPUT_VARIABLE CMAKE_C_COMPILER OUTPUT_STRIP_TRAILING_WHITESPACE)
execute_process(COMMAND "${CMAKE_CURRENT_LIST_DIR}/../grafter" config --cxx
                OUTPUT_VARIABLE CMAKE_CXX_COMPILER OUTPUT_STRIP_TRAILING_WHITESPACE)
if(NOT CMAKE_C_COMPILER OR NOT CMAKE_CXX_COMPILER)
  message(FATAL_ERROR "Grafter: the matching Clang is missing. Run `grafter doctor`.")
endif()
set(CMAKE_C_COMPILER_TARGET aarch64-linux-gnu)
set(CMAKE_CXX_COMPILER_TARGET aarch64-linux-gnu)

list(APPEND CMAKE_FIND_ROOT_PATH /usr/aarch64-linux-gnu)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)

# The plugins run on the build host, so this package is not under the target's root.
set(Grafter_DIR "${CMAKE_CURRENT_LIST_DIR}" CACHE PATH "The folder of Grafter's CMake package")

find_program(GRAFTER_QEMU_AARCH64 qemu-aarch64)
if(GRAFTER_QEMU_AARCH64 AND CMAKE_SYSROOT)
  set(CMAKE_CROSSCOMPILING_EMULATOR "${GRAFTER_QEMU_AARCH64}" -L "${CMAKE_SYSROOT}")
elseif(GRAFTER_QEMU_AARCH64)
  set(CMAKE_CROSSCOMPILING_EMULATOR "${GRAFTER_QEMU_AARCH64}" -L /usr/aarch64-linux-gnu)
endif()
