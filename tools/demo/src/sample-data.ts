/** A bicycle hire firm, with its riders in PostgreSQL, its stations and rides in Thetis, and the weather in Iceberg. */
export const POSTGRESQL_SET_UP = `
CREATE TABLE riders (id integer PRIMARY KEY, name text NOT NULL, plan text NOT NULL, joined date NOT NULL);
INSERT INTO riders VALUES
  (1, 'Amara', 'annual', '2023-02-11'),
  (2, 'Björn', 'annual', '2023-06-30'),
  (3, 'Chen', 'day pass', '2024-01-05'),
  (4, 'Dalia', 'annual', '2024-03-18'),
  (5, 'Emeka', 'day pass', '2024-04-02')`;

export const DATABASE = 'hire';

export const THETIS_SET_UP = [
  `CREATE DATABASE ${DATABASE}`,
  `USE ${DATABASE}`,
  `CREATE TABLE stations (id INT NOT NULL, name VARCHAR(30) NOT NULL)
   DUPLICATE KEY (id) DISTRIBUTED BY HASH (id) BUCKETS 1`,
  "INSERT INTO stations VALUES (1, 'Harbour'), (2, 'Old Mill'), (3, 'Observatory')",
  `CREATE TABLE rides (started DATETIME NOT NULL, rider_id INT NOT NULL, station_id INT NOT NULL, km DECIMAL(5, 1))
   DUPLICATE KEY (started) DISTRIBUTED BY HASH (rider_id) BUCKETS 4`,
];

export const ICEBERG_SET_UP = [
  'CREATE DATABASE lake.city',
  'CREATE TABLE lake.city.weather (day DATE NOT NULL, rain_mm DOUBLE) PARTITION BY LIST (month(day)) ()',
  `INSERT INTO lake.city.weather VALUES
  ('2024-04-30', 3.5), ('2024-05-06', 0), ('2024-05-07', 6.2), ('2024-05-08', 0.4)`,
];

export const RIDES_CSV = `2024-05-06 07:55:00,1,1,4.2
2024-05-06 08:10:00,2,2,7.5
2024-05-06 12:30:00,3,1,2.0
2024-05-06 17:45:00,1,1,4.4
2024-05-07 07:50:00,1,3,1.3
2024-05-07 08:05:00,2,2,7.6
2024-05-07 10:20:00,5,3,11.0
2024-05-07 18:15:00,4,3,3.1
2024-05-08 08:00:00,2,2,7.4
2024-05-08 19:40:00,4,3,2.8
`;

export const FEDERATED_QUERY = `SELECT r.name AS rider, s.name AS station, count(*) AS rides, sum(t.km) AS km, max(w.rain_mm) AS rain_mm
FROM pg.public.riders r
JOIN internal.${DATABASE}.rides t ON t.rider_id = r.id
JOIN internal.${DATABASE}.stations s ON s.id = t.station_id
JOIN lake.city.weather w ON w.day = date(t.started)
WHERE r.plan = 'annual' AND w.day >= '2024-05-01'
GROUP BY r.name, s.name
ORDER BY km DESC`;
