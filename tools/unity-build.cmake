# Compiles HiGHS's sources in batches, so that its headers are parsed once for each batch and not for each file.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 8)
set(CMAKE_UNITY_BUILD_UNIQUE_ID HIGHS_UNITY_ID)
