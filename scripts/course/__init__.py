"""The built-in lessons, one file each.

A lesson explains a term, at least in a clause, before it uses it. Each word keeps one meaning:

position     A place in a word, 0 to n − 1. A *bit* is the 0 or 1 there.
word         n bits, or n LLRs. A *codeword* is one that the code can send.
error        A position whose sign names the wrong bit. To put it right is to *correct* it.
LLR          ln(chance of 0 / chance of 1). Its *sign* names a bit, and its *size* is how *sure*.
XOR, ⊕       Of bits, or of positions written in binary. Never "add".
add, sum     Of ordinary numbers only.
combine      From the LLRs of some bits to the LLR of their XOR, by the *tanh rule* or *min-sum*.
pattern      A codeword of a first-order code. Its *score* is its correlation with the LLRs.
FHT          Finds all scores at once. The *butterfly* is its picture, and the best score *wins*.
fold         To XOR the bits of a word in pairs, along one *direction*.
subspace     All XORs of some directions. Its *cosets* are the groups of positions that it makes.
projection   The short word with one value for each coset.
verdict      What the winning pattern says that a coset's XOR is.
vote         What one check, or one subspace, says about one bit.
iteration    Every subspace votes once, and the word is replaced.
collection   The subspaces that a decoder uses. Two *overlap* if they share a direction.
ML           Maximum likelihood: the codeword with the best score of all.
"""
