// A behavioural model of bit-true PCPA, CPA and soft PCPA, as docs/fixed-point.md defines them.
// It decodes the words that `pcpa vectors` wrote, and compares every stage. Run it in their folder:
//   iverilog -g2012 -o bench decoder_bench.v && vvp bench
module decoder_bench;
  `include "parameters.vh"
  localparam M = (1 << (LLR_BITS - 1)) - 1;

  reg        [COSETS_BITS-1:0]    cosets       [0:SUBSPACES*N-1];
  reg signed [INPUT_BITS-1:0]     inputs       [0:WORDS*N-1];
  reg signed [PROJECTED_BITS-1:0] want_p       [0:SUBSPACE_ROWS*COSETS-1];
  reg signed [SPECTRUM_BITS-1:0]  want_f       [0:SUBSPACE_ROWS*COSETS-1];
  reg        [PEAK_BITS-1:0]      want_peak    [0:SUBSPACE_ROWS-1];
  reg signed [VERDICT_BITS-1:0]   want_verdict [0:SUBSPACE_ROWS*COSETS-1];
  reg signed [VOTE_BITS-1:0]      want_vote    [0:SUBSPACE_ROWS*N-1];
  reg signed [SUM_BITS-1:0]       want_sum     [0:UPDATE_ROWS*N-1];
  reg signed [SCALED_BITS-1:0]    want_scaled  [0:UPDATE_ROWS*N-1];
  reg signed [LLR_BITS-1:0]       want_llr     [0:UPDATE_ROWS*N-1];
  reg        [UPDATES_BITS-1:0]   want_updates [0:WORDS-1];
  reg                             want_bit     [0:WORDS*N-1];

  integer llr [0:N-1], sum [0:N-1], p [0:COSETS-1], f [0:COSETS-1];
  integer word, updates, subspace_row = 0, update_row = 0;

  task check(input string stage, input integer index, got, want);
    if (got !== want)
      $fatal(1, "word %0d, %s[%0d]: computed %0d, but the file has %0d", word, stage, index, got, want);
  endtask

  function integer size(input integer x);
    size = x < 0 ? -x : x;
  endfunction

  function integer min_sum(input integer a, b);
    min_sum = (size(a) < size(b) ? size(a) : size(b)) * ((a < 0) != (b < 0) ? -1 : 1);
  endfunction

  function integer h(input integer u, t);
    h = ^(u & t) ? -1 : 1;
  endfunction

  // Steps 1 to 6 for one subspace.
  task add_votes(input integer subspace);
    integer t, u, i, j, z, first, peak, a, b, verdict, vote;
    for (t = 0; t < COSETS; t++) begin
      first = subspace * N + t * COSET_SIZE;
      p[t] = M;
      for (i = 0; i < COSET_SIZE; i++) p[t] = min_sum(p[t], llr[cosets[first + i]]);
      check("projected", t, p[t], want_p[subspace_row * COSETS + t]);
    end
    for (t = 0; t < COSETS; t++) f[t] = p[t];
    for (i = 1; i < COSETS; i *= 2)  // The fast Hadamard transform
      for (t = 0; t < COSETS; t++)
        if (!(t & i)) {f[t], f[t + i]} = {f[t] + f[t + i], f[t] - f[t + i]};
    peak = 0;
    for (u = 0; u < COSETS; u++) begin
      check("spectrum", u, f[u], want_f[subspace_row * COSETS + u]);
      if (size(f[u]) > size(f[peak])) peak = u;
    end
    check("peak", subspace, peak, want_peak[subspace_row]);
    for (t = 0; t < COSETS; t++) begin
      if (SOFT) begin
        a = f[0];
        b = -f[0];
        for (u = 1; u < COSETS; u++) begin
          if (h(u, t) * f[u] > a) a = h(u, t) * f[u];
          if (-h(u, t) * f[u] > b) b = -h(u, t) * f[u];
        end
        verdict = (a - b) / 2 - p[t];
        check("verdict", t, verdict, want_verdict[subspace_row * COSETS + t]);
      end else begin
        verdict = (h(peak, t) < 0) != (f[peak] < 0);
        check("verdict", t, verdict, want_verdict[subspace_row * COSETS + t][0]);
      end
      first = subspace * N + t * COSET_SIZE;
      for (i = 0; i < COSET_SIZE; i++) begin
        z = cosets[first + i];
        vote = SOFT ? verdict : verdict ? -M : M;
        for (j = 0; j < COSET_SIZE; j++) if (j != i) vote = min_sum(vote, llr[cosets[first + j]]);
        check("vote", z, vote, want_vote[subspace_row * N + z]);
        sum[z] += vote;
      end
    end
    subspace_row++;
  endtask

  function integer layer_start(input integer layer);
    layer_start = layer * (SUBSPACES / LAYERS)
                + (layer < SUBSPACES % LAYERS ? layer : SUBSPACES % LAYERS);
  endfunction

  task update(input integer layer);
    integer z, subspace, scaled, next;
    for (z = 0; z < N; z++) sum[z] = 0;
    for (subspace = layer_start(layer); subspace < layer_start(layer + 1); subspace++)
      add_votes(subspace);
    for (z = 0; z < N; z++) begin
      if (LOG_OMEGA >= 0) scaled = size(sum[z]) << LOG_OMEGA;
      else scaled = (size(sum[z]) + (1 << (-LOG_OMEGA - 1))) >> -LOG_OMEGA;
      if (sum[z] < 0) scaled = -scaled;
      next = SOFT ? llr[z] + scaled : scaled;
      llr[z] = next > M ? M : next < -M ? -M : next;
      check("sum", z, sum[z], want_sum[update_row * N + z]);
      check("scaled", z, scaled, want_scaled[update_row * N + z]);
      check("llr", z, llr[z], want_llr[update_row * N + z]);
    end
    update_row++;
  endtask

  function is_codeword(input [N-1:0] bits);
    integer k, z;
    for (k = 0; k < LOG_N; k++)
      for (z = 0; z < N; z++) if (!z[k]) bits[z + (1 << k)] ^= bits[z];
    is_codeword = 1;
    for (z = 0; z < N; z++) if (bits[z] && $countones(z) > ORDER) is_codeword = 0;
  endfunction

  reg [N-1:0] decision;
  reg finished;
  integer z;

  initial begin
    $readmemh("cosets.hex", cosets);
    $readmemh("input.hex", inputs);
    $readmemh("projected.hex", want_p);
    $readmemh("spectrum.hex", want_f);
    $readmemh("peak.hex", want_peak);
    $readmemh("verdict.hex", want_verdict);
    $readmemh("vote.hex", want_vote);
    $readmemh("sum.hex", want_sum);
    $readmemh("scaled.hex", want_scaled);
    $readmemh("llr.hex", want_llr);
    $readmemh("updates.hex", want_updates);
    $readmemh("decision.hex", want_bit);
    for (word = 0; word < WORDS; word++) begin
      for (z = 0; z < N; z++) llr[z] = inputs[word * N + z];
      finished = 0;
      for (updates = 0; updates < ITERATIONS * LAYERS && !finished; updates++) begin
        update(updates % LAYERS);
        for (z = 0; z < N; z++) decision[z] = llr[z] < 0;
        finished = EARLY_STOP && is_codeword(decision);
      end
      check("updates", 0, updates, want_updates[word]);
      for (z = 0; z < N; z++) check("decision", z, decision[z], want_bit[word * N + z]);
    end
    $display("PASS: %0d words match at every stage", WORDS);
  end
endmodule
