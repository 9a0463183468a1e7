// The functions whose effects the stored programs declare.

long twice(long x) { return 2 * x; }
long scale(void) { return 10; }
void note(void) {}
