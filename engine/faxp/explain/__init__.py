"""The paper's explanations: abductive (AXp), contrastive (CXp), and formal feature attribution
(FFA). All rest on one question: with these positions freed, can the verdict flip?

The definitions and algorithms are those of Cuartas Granada, Ignatiev and Stuckey, "A Formal
Framework for the Explanation of Finite Automata Decisions".
"""
