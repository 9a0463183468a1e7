# find_package(Grafter) defines Grafter::Grafter. A target that links to it is compiled and linked with fusion.
#
#   Grafter_FUSES     Result: false if a compiler in use cannot load the plugins, and so gets the header alone.
#   GRAFTER_USE_LLD   Option: link with the matching lld, which fusion under -flto needs.

if(CMAKE_VERSION VERSION_LESS 3.18)
  set(Grafter_FOUND FALSE)
  set(Grafter_NOT_FOUND_MESSAGE "Grafter needs CMake 3.18 or later")
  return()
endif()
cmake_policy(VERSION 3.18...3.25)

option(GRAFTER_USE_LLD "Link the users of Grafter::Grafter with the matching lld, unless another linker is chosen" ON)

# Sets `result` to what `grafter config` prints, or to nothing if that fails.
function(_grafter_config home question result)
  execute_process(COMMAND "${home}/grafter" config ${question}
                  OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  set(${result} "${answer}" PARENT_SCOPE)
endfunction()

# Sets `result` to the build of Grafter that the compiler can load: this one, or one installed beside it.
function(_grafter_matching_home own language result)
  set(${result} "" PARENT_SCOPE)
  if(CMAKE_${language}_COMPILER_ID STREQUAL "Clang")
    string(REGEX MATCH "^[0-9]+" major "${CMAKE_${language}_COMPILER_VERSION}")
    get_filename_component(sibling "${own}/../grafter-${major}" ABSOLUTE)
    foreach(home IN ITEMS "${own}" "${sibling}")
      _grafter_config("${home}" --llvm-version built_for)
      if(built_for STREQUAL major)
        set(${result} "${home}" PARENT_SCOPE)
        return()
      endif()
    endforeach()
  endif()
endfunction()

function(_grafter_add_compile_options home language)
  set(pass "${home}/libgrafter.so")
  set(options "-fpass-plugin=${pass}")
  foreach(plugin IN ITEMS "${home}/libgrafter_attribute.so" "${pass}")
    # SHELL: keeps CMake from merging the two -Xclang. The entry makes objects depend on the plugin.
    list(APPEND options "-fplugin=${plugin}" "SHELL:-Xclang \"-fdepfile-entry=${plugin}\"")
  endforeach()
  foreach(option IN LISTS options)
    target_compile_options(Grafter::Grafter INTERFACE "$<$<COMPILE_LANGUAGE:${language}>:${option}>")
  endforeach()
endfunction()

# -flto can be turned on in too many ways to detect, so lld is used whenever the project has no other wish.
function(_grafter_add_link_options home language)
  set(flags "${CMAKE_${language}_FLAGS} ${CMAKE_EXE_LINKER_FLAGS} ${CMAKE_SHARED_LINKER_FLAGS} ")
  string(REGEX REPLACE "-fuse-ld=lld " "" flags "${flags}")
  if(NOT GRAFTER_USE_LLD OR flags MATCHES "-fuse-ld=|--ld-path=" OR NOT "${CMAKE_LINKER_TYPE}" MATCHES "^(LLD)?$")
    return()
  endif()
  _grafter_config("${home}" --lld lld)
  if(NOT lld)
    message(WARNING "Grafter: the matching lld is missing, so nothing is fused at link time. Run `grafter doctor`.")
    return()
  endif()
  foreach(option IN ITEMS -fuse-ld=lld "--ld-path=${lld}" "SHELL:-Xlinker \"--load-pass-plugin=${home}/libgrafter.so\"")
    target_link_options(Grafter::Grafter INTERFACE "$<$<LINK_LANGUAGE:${language}>:${option}>")
  endforeach()
endfunction()

function(_grafter_define_target own)
  add_library(Grafter::Grafter INTERFACE IMPORTED)
  target_include_directories(Grafter::Grafter INTERFACE "${own}/include")
  set(fuses TRUE)
  foreach(language IN ITEMS C CXX)
    get_filename_component(name "${CMAKE_${language}_COMPILER}" NAME)
    if(NOT CMAKE_${language}_COMPILER_LOADED)
      continue()
    elseif(name MATCHES "^grafter")
      # Our own compiler commands add the plugins themselves, and distccd would refuse those flags. CMake takes the
      # header's folder for a built-in one and leaves it out, but clangd needs it.
      target_compile_options(Grafter::Grafter INTERFACE "$<$<COMPILE_LANGUAGE:${language}>:-isystem${own}/include>")
      continue()
    endif()
    _grafter_matching_home("${own}" ${language} home)
    if(home)
      _grafter_add_compile_options("${home}" ${language})
      _grafter_add_link_options("${home}" ${language})
    else()
      set(fuses FALSE)
      _grafter_config("${own}" --llvm-version major)
      string(REPLACE "CXX" "clang++" clang ${language})
      string(REPLACE "C" "clang" clang ${clang})
      message(WARNING "Grafter: ${language} code gets the header alone and is not fused, because its compiler is "
                      "${CMAKE_${language}_COMPILER_ID} ${CMAKE_${language}_COMPILER_VERSION}, not Clang ${major}. "
                      "Configure a new build folder with -DCMAKE_${language}_COMPILER=${clang}-${major}.")
    endif()
  endforeach()
  set_property(TARGET Grafter::Grafter PROPERTY GRAFTER_FUSES ${fuses})
endfunction()

if(NOT CMAKE_C_COMPILER_LOADED AND NOT CMAKE_CXX_COMPILER_LOADED)
  set(Grafter_FOUND FALSE)
  set(Grafter_NOT_FOUND_MESSAGE "Enable C or CXX, with project() or enable_language(), before finding Grafter")
  return()
endif()
if(NOT TARGET Grafter::Grafter)
  get_filename_component(_grafter_home "${CMAKE_CURRENT_LIST_DIR}/.." REALPATH)
  _grafter_define_target("${_grafter_home}")
  unset(_grafter_home)
endif()
get_target_property(Grafter_FUSES Grafter::Grafter GRAFTER_FUSES)
