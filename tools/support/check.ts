/** Runs one check and prints its outcome. A failure sets the exit status, and the later checks still run. */
export async function check(name: string, body: () => unknown): Promise<void> {
  const began = performance.now();
  const took = (): string => `${((performance.now() - began) / 1000).toFixed(1)} s`;
  try {
    await body();
    console.log(`ok   ${name} (${took()})`);
  } catch (error) {
    console.log(`FAIL ${name} (${took()})\n${(error as Error).message.replace(/^/gm, '     ')}`);
    process.exitCode = 1;
  }
}
