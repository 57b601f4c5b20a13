client_needs = [base_dep, jansson]

client_dep = declare_dependency(
  link_with: static_library('client', ['fields.c', 'link.c'], dependencies: client_needs),
  dependencies: client_needs,
)
