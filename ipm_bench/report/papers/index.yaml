# The papers' published figures are in the CSV files of the same names. `layouts` says which of
# their columns stand beside which of our tables.
caveats:
  rou20: >-
    Our relaxation of rou20 is 7599 × 39920 with slacks, and the papers' is 7359 × 37640, so it
    is not the same LP.

papers:
  tsuchiya-pds:
    citation: >-
      Tsuchiya and Oliveira, on approximate linear systems for the PDS multicommodity flow LPs,
      Tend. Mat. Apl. Comput. 18(1), 2017
    remark: >-
      Its times are from another code and machine, so compare ratios. Corrected: the density of
      pds-20, |L̃₀| of pds-60, and |AAᵀ| of pds-10, where its table 3 and our own count agree.
    layouts:
      problems:
        - group: Published
          columns: {rows: Rows, columns: Columns, normal_nonzeros: "|AAᵀ|"}
        - {group: Published, columns: {density: Density of L}, spec: .3f}
      two_phase: &two_phase
        - group: Published iter.
          columns: {iterations_pcx: PCx, iterations_pcx_mod: PCx_mod}
          rivals: true
        - {group: Published iter., columns: {ccf_iterations: Phase 1}, summed: true}
        - group: Published time (s)
          columns: {seconds_pcx: PCx, seconds_pcx_mod: PCx_mod}
          spec: .2f
          rivals: true
      fill:
        - {group: Published, columns: {factor_nonzeros: "|L|", ccf_initial_nonzeros: "|L̃₀|"}}
        - {group: Published, columns: {kappa: κ}, spec: .3f}
      residual:
        - {group: Published, columns: {korzak: Ratio}, spec: .0e}

  tsuchiya-mixed:
    citation: Tsuchiya and Oliveira, Sistemas lineares aproximados em métodos de pontos interiores
    remark: >-
      Its times are from another code and machine, so compare ratios. The authors' PDS paper gives
      other PCx_mod times for the same PDS runs. Its PCx_mod times add up to 23403.33 s, and
      it prints a total of 23355.33 s.
    unavailable: [karted, tp-6, 128-64-10, 128-64-12, 128-128-11, 512-64-8]
    layouts:
      problems:
        - {group: Published, columns: {rows: Rows, columns: Columns}}
        - {group: Published, columns: {density: Density of L}, spec: .3f}
      two_phase: *two_phase

  berti-fewer-iterations:
    citation: >-
      Berti, Ghidini and Oliveira, Técnicas para redução do número de iterações no método de
      pontos interiores
    remark: >-
      Its sizes are after PCx's presolve. Corrected: the sizes of els19, chr25a and chr22b, which it
      rotates, and the name of dfl001.
    unavailable: [bl, bl2, ex05, ex06, ex09]
    layouts:
      problems:
        - {group: Published, columns: {rows: Rows, columns: Columns}}
      fewer_iterations:
        - {group: Published, columns: {p: p, adjustment_iterations: Adjust., window: Window}}
        - group: Published iter.
          columns: {iterations_pcx: PCx, iterations_pcx_mod: PCx_Mod}
          rivals: true

  velazco-hybrid:
    citation: >-
      Velazco, Oliveira and Campos, Heuristics for implementation of a hybrid preconditioner for
      interior-point methods, Pesquisa Operacional 31(3), 2011
    remark: Its tables are lost from our copy, so there are no figures to set beside ours.
    layouts:
      hybrid: []

  heredia-shifts:
    citation: >-
      Heredia and Oliveira, A new proposal to modify controlled Cholesky factorization to improve
      interior point method, slides, 2015
    remark: >-
      CCF, CCF10, CCFe, CCFp and CCFβ are the rules exponential, decimal_printed (or decimal, if it
      is read as rising), offset, parabola_offset and parabola. Its times are from another code and
      machine, so compare ratios. Its bndl2 is bnl2. Our copy of its Netlib table has six iteration
      counts a line; these are the first five.
    unavailable: [bl, ex05, ex09]
    layouts:
      shifts:
        - group: Published iter.
          columns:
            iterations_exponential: CCF
            iterations_decimal: CCF10
            iterations_offset: CCFe
            iterations_parabola_offset: CCFp
            iterations_parabola: CCFβ
          rivals: true
        - group: Published time (s)
          columns:
            seconds_exponential: CCF
            seconds_decimal: CCF10
            seconds_offset: CCFe
            seconds_parabola_offset: CCFp
            seconds_parabola: CCFβ
          spec: .2f
          rivals: true
