# add_subdirectory(this_folder), then target_link_libraries(your_target PRIVATE svc_codec).
# Make a setting PUBLIC, so that all files agree: target_compile_definitions(svc_codec PUBLIC SVC_WALSH_BYTES=256).
cmake_minimum_required(VERSION 3.13...3.25)
project(svc_codec LANGUAGES C)

add_library(svc_codec src/svc_tables.c src/svc_encode.c src/svc_decode.c)
target_include_directories(svc_codec PUBLIC src)
set_target_properties(svc_codec PROPERTIES C_STANDARD 99 WINDOWS_EXPORT_ALL_SYMBOLS ON)

# These options let a link with --gc-sections keep only the functions and the table that are used.
if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
    target_compile_options(svc_codec PRIVATE -ffunction-sections -fdata-sections)
endif()
