declare module "virtual:towns" {
  const towns: [name: string, thousands: number, lon: number, lat: number][];
  export default towns;
}
