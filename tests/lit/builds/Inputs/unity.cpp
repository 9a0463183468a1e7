#include "count.cpp"
#include "descend.cpp"
#include "main.cpp"
