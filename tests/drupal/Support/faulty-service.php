<?php

/**
 * @file
 * A service that goes wrong in the way that its URL's first segment names.
 */

declare(strict_types=1);

use Unembed\Support\Picture;

require __DIR__ . '/Picture.php';

$path = parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH);
file_put_contents(getenv('REQUEST_LOG'), "$path\n", FILE_APPEND);
$fault = explode('/', $path)[1];
$picture = new Picture(1);
$isDownload = str_contains($path, '/api/files/');

if ($fault === 'slow') {
  sleep(3);
}

if ($fault === 'redirect' || $fault === 'redirected-file' && $isDownload) {
  header('Location: /elsewhere' . strstr($path, '/api/'), response_code: 307);
}
elseif ($fault === 'error') {
  http_response_code(503);
  echo json_encode(['detail' => "Storage is down for $_SERVER[HTTP_X_FUNCTIONS_KEY]."]);
}
elseif (str_starts_with($fault, 'relay')) {
  // It shows what the real service is asked, and can change that one's default.
  $types = $fault === 'relay-all-types' && !isset($_GET['types']) ? '&types=all' : '';
  $headers = ['Content-Type: application/json', "x-functions-key: $_SERVER[HTTP_X_FUNCTIONS_KEY]"];
  $request = ['method' => $_SERVER['REQUEST_METHOD'], 'header' => $headers, 'content' => file_get_contents('php://input')];
  readfile(getenv('SERVICE') . strstr($_SERVER['REQUEST_URI'], '/api/') . $types, context: stream_context_create(['http' => $request]));
}
elseif ($fault === 'login-page') {
  echo '<h1>Sign in</h1>';
}
elseif (str_ends_with($path, '/health')) {
  echo '{}';
}
elseif ($isDownload) {
  echo $fault === 'wrong-bytes' ? (new Picture(2))->bytes : $picture->bytes;
}
else {
  $name = $fault === 'script-name' ? "$picture->uuid.php" : $picture->name;
  $url = ($_GET['baseUrl'] ?? "http://$_SERVER[HTTP_HOST]/elsewhere/api/files/") . $name;
  $file = ['formatVersion' => 1, 'filename' => $name, 'sha256' => hash('sha256', $picture->bytes), 'url' => $url];
  $second = new Picture(2);
  $secondFile = ['filename' => $second->name, 'sha256' => hash('sha256', $second->bytes), 'url' => $second->name] + $file;
  echo json_encode([
    'fields' => array_map(static fn (): string => "<img src=\"$url\">", json_decode(file_get_contents('php://input'), TRUE)['fields']),
    'files' => ['unlisted-file' => [], 'second-file-missing' => [$file, $secondFile]][$fault] ?? [$file],
  ]);
}
