// AssemblyScript has this, and its declarations lack it.
declare namespace heap {
  function reset(): void;
}
