# An example, not a registry's policy. It is about the ruleset in tests/system.rs.
tag: de
version: 1.0
testLabels:
  allocatableLabels:
    - label: xn--a-qfa
      variantTLDAllocatability: ["de", "und-Latn"]
      variants:
        - label: ass
          variantTLDAllocatability: ["de"]
    - label: ass
      variantTLDAllocatability: ["de"]
      variants:
        - label: xn--a-qfa
          variantTLDAllocatability: []
  unallocatableLabels:
    - -as
    - 1
