// A parameter for a lambda that is called only before the callee returns.
//
// Unlike std::function it neither copies the lambda nor allocates. It also spares the compiler dozens of
// small functions for each lambda, of which the core has hundreds.
#pragma once

namespace duckclique {

template <class Signature>
class Callback;

template <class Result, class... Parameters>
class Callback<Result(Parameters...)> {
 public:
  template <class Lambda>
  Callback(const Lambda& lambda) : lambda_(&lambda), call_(call<Lambda>) {}

  Result operator()(Parameters... arguments) const { return call_(lambda_, arguments...); }

 private:
  template <class Lambda>
  static Result call(const void* lambda, Parameters... arguments) {
    return static_cast<Result>((*static_cast<const Lambda*>(lambda))(arguments...));
  }

  const void* lambda_;
  Result (*call_)(const void*, Parameters...);
};

}  // namespace duckclique
