-- The rides of a bicycle hire firm. Its riders are in PostgreSQL.
CREATE TABLE rides (id INT PRIMARY KEY, rider_id INT NOT NULL, started DATETIME NOT NULL, km DECIMAL(5, 1) NOT NULL);
INSERT INTO rides VALUES
  (1, 1, '2024-06-03 07:40:00', 5.1),
  (2, 2, '2024-06-03 08:15:00', 2.4),
  (3, 3, '2024-06-03 13:05:00', 12.0),
  (4, 1, '2024-06-03 17:30:00', 5.3),
  (5, 2, '2024-06-04 08:10:00', 2.5),
  (6, 4, '2024-06-04 11:45:00', 8.7);
