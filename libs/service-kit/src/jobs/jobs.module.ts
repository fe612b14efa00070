/** `@Inject(JOBS) jobs: Jobs`, in any service. */
export const JOBS = Symbol('Jobs');
