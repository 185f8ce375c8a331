// The bundler loads programs as text.

declare module "*.aheui" {
  const text: string;
  export default text;
}
declare module "*.ahhh" {
  const text: string;
  export default text;
}
declare module "*.hugo" {
  const text: string;
  export default text;
}
declare module "*.auld" {
  const text: string;
  export default text;
}
declare module "*.hsam" {
  const text: string;
  export default text;
}
