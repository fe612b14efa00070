export { type Client, type Row, startThetis, type ThetisServer } from '@thetis/launcher';
