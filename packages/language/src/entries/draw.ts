export { draw } from '../draw/draw.js';
