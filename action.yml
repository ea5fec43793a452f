name: Branchwise backports
description: Backports merged pull requests to the branches that their labels name, and opens a request for each.
branding: { icon: git-branch, color: blue }

inputs:
  request:
    description: The number of a merged pull request. Without it, those that the push has brought.
    default: ''
  check:
    description: A command that has to pass on each branch before it is pushed. It does not get the token.
    default: ''
  accept-proposals:
    description: Whether to settle conflicts that have a sure proposal. Each request lists those files.
    default: 'true'
  token:
    description: It has to be allowed to write contents and pull requests.
    default: ${{ github.token }}

runs:
  using: composite
  steps:
    - name: Build Branchwise, unless it came built
      shell: bash
      run: test -e "$GITHUB_ACTION_PATH/dist/cli.js" || node "$GITHUB_ACTION_PATH/scripts/build.mjs"
    - name: Backport
      shell: bash
      env:
        BRANCHWISE_HOST: ${{ github.server_url }}
        BRANCHWISE_TOKEN: ${{ inputs.token }}
        REQUEST: ${{ inputs.request }}
        PUSHED: ${{ github.event.before }}..${{ github.sha }}
        CHECK: ${{ inputs.check }}
        ACCEPTS: ${{ inputs.accept-proposals }}
      run: |
        unless_set() { git config "$1" >/dev/null || git config "$1" "$2"; }
        unless_set branchwise.forge github
        unless_set user.name 'github-actions[bot]'
        unless_set user.email '41898282+github-actions[bot]@users.noreply.github.com'
        # With no other helper, Branchwise pushes with the token, and no file gets it.
        git config credential.helper ''
        flags=(--labelled --pull-request --open --yes)
        if [ -n "$CHECK" ]; then flags+=("--exec=$CHECK"); fi
        if [ "$ACCEPTS" = true ]; then flags+=(--accept-proposals); fi
        if [ -n "$REQUEST" ]; then changes="#$REQUEST"; else changes=${PUSHED#..}; fi
        node "$GITHUB_ACTION_PATH/dist/cli.js" pick-down "${flags[@]}" -- "$changes"
