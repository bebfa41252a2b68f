// Whether C passes two types alike, so that a function of one type may be called as the other.
#pragma once

#include <type_traits>

template <class Ours, class Theirs>
struct Alike;

template <class Ours, class Theirs>
constexpr bool same_abi = Alike<std::remove_cv_t<Ours>, std::remove_cv_t<Theirs>>::value;

// An int stands for any enum.
template <class Ours, class Theirs>
struct Alike : std::bool_constant<std::is_same_v<Ours, Theirs> || (std::is_same_v<Ours, int> && std::is_enum_v<Theirs>)> {};

// A pointer to void stands for any pointer.
template <class Ours, class Theirs>
struct Alike<Ours *, Theirs *> : std::bool_constant<std::is_void_v<Ours> || same_abi<Ours, Theirs>> {};

// These fail to compile if the numbers of arguments differ.
template <class OurResult, class... Ours, class TheirResult, class... Theirs>
struct Alike<OurResult(Ours...), TheirResult(Theirs...)>
    : std::bool_constant<same_abi<OurResult, TheirResult> && (same_abi<Ours, Theirs> && ...)> {};

template <class OurResult, class... Ours, class TheirResult, class... Theirs>
struct Alike<OurResult(Ours..., ...), TheirResult(Theirs..., ...)> : Alike<OurResult(Ours...), TheirResult(Theirs...)> {};
