/* Grafter's annotations, for C and C++. Without Grafter they expand to nothing. */

#ifndef GRAFTER_H
#define GRAFTER_H

#if defined(__clang__) && defined(__has_attribute)
#if __has_attribute(grafter_traversal)
#define GRAFTER_ATTRIBUTE_(attribute) __attribute__((attribute))
#elif defined(__ELF__) && !defined(__CUDA__) && !defined(__HIP__)
/* Lets the pass say that the attribute plugin is missing. This section never reaches an object file. */
static const char grafter_unloaded_[] __asm__("grafter.unloaded")
    __attribute__((__used__, __nodebug__, __section__("llvm.metadata"))) = "grafter";
#endif
#endif

#ifndef GRAFTER_ATTRIBUTE_
#define GRAFTER_ATTRIBUTE_(attribute)
#endif

/* A tree class: `struct GRAFTER_TREE Node`. Derived classes inherit it. */
#define GRAFTER_TREE GRAFTER_ATTRIBUTE_(grafter_tree)

/* A field that leads to children: a pointer or smart pointer, or a sequence of those or of nodes. */
#define GRAFTER_CHILD GRAFTER_ATTRIBUTE_(grafter_child)

/* A data pointer field. Traversals reach the data behind it through this field only. */
#define GRAFTER_OWNED GRAFTER_ATTRIBUTE_(grafter_owned)

/* A function that is a candidate for fusion. Overrides inherit it. It promises nothing. */
#define GRAFTER_TRAVERSAL GRAFTER_ATTRIBUTE_(grafter_traversal)

/* A function that writes only its result. It reads its arguments, what they point to and own, and
   data that no traversal changes. */
#define GRAFTER_PURE GRAFTER_ATTRIBUTE_(grafter_pure)

/* A function that is pure, except that it reads or writes the program-wide resource of that name. */
#define GRAFTER_READS(resource) GRAFTER_ATTRIBUTE_(grafter_reads(resource))
#define GRAFTER_WRITES(resource) GRAFTER_ATTRIBUTE_(grafter_writes(resource))

/* A function with an effect whose order among such calls does not matter, such as logging. */
#define GRAFTER_UNORDERED GRAFTER_ATTRIBUTE_(grafter_unordered)

#endif
